// Runs each script in a fresh realm. host.py describes the messages.
"use strict";

const fs = require("node:fs");
const path = require("node:path");
const { isRegExp } = require("node:util").types;
const vm = require("node:vm");

const { vetted } = require("./literals.js");
const { recorder } = require("./recorder.js");

const load = (filename) => new vm.Script(fs.readFileSync(path.join(__dirname, filename), "utf8"), { filename });
const [shim, methods] = ["shim.js", "methods.js"].map(load);

function readExactly(size) {
  const buffer = Buffer.allocUnsafe(size);
  for (let done = 0; done < size; ) {
    const count = fs.readSync(0, buffer, done, size - done);
    if (count === 0) process.exit(0);
    done += count;
  }
  return buffer;
}

const receive = () => JSON.parse(readExactly(readExactly(4).readUInt32LE()).toString());

function send(message, text = "") {
  const parts = [Buffer.from(JSON.stringify(message)), Buffer.from(text, "utf16le")];
  const lengths = Buffer.alloc(8);
  parts.forEach((part, i) => lengths.writeUInt32LE(part.length, 4 * i));
  const data = Buffer.concat([lengths, ...parts]);
  for (let done = 0; done < data.length; ) done += fs.writeSync(1, data, done);
}

function askEcmare() {
  let lastText = "";
  return (message, text = lastText) => {
    const sameText = text === lastText;
    send({ ...message, sameText }, sameText ? "" : (lastText = text));
    const reply = receive();
    if (reply.refusal) throw new Error(reply.refusal);
    return reply.value;
  };
}

/** `bridge` is what the shims of one test share, across its realms. With none, V8 is left as it is. */
function makeRealm(bridge, printed) {
  const context = vm.createContext(vm.constants.DONT_CONTEXTIFY, { microtaskMode: "afterEvaluate" });
  const global = vm.runInContext("globalThis", context);
  const { SyntaxError } = global;
  const installed = bridge && shim.runInContext(context)(bridge);
  if (bridge?.hasMethods) methods.runInContext(context)(bridge, installed);
  function check(source, flags) {
    const problem = bridge.ask({ op: "check", source, flags });
    if (problem !== null) throw new SyntaxError(problem);
  }
  const $262 = {
    global,
    createRealm: () => makeRealm(bridge, printed).$262,
    evalScript: (source) => vm.runInContext($262.vet(source), context),
    vet: (source) => (bridge && typeof source === "string" ? vetted(source, check) : source),
  };
  for (const [name, value] of Object.entries({ $262, print: (line) => printed.push(String(line)) })) {
    Object.defineProperty(global, name, { value, writable: true, configurable: true });
  }
  return { context, $262 };
}

function describe(phase, error) {
  return { phase, type: String(error?.constructor?.name), message: String(error?.message ?? error) };
}

function run({ script, harness, isAsync }, bridge) {
  const printed = [];
  let phase = "parse";
  try {
    const { context, $262 } = makeRealm(bridge, printed);
    const compiled = new vm.Script($262.vet(script));
    phase = "runtime";
    for (const source of harness) vm.runInContext(source, context);
    compiled.runInContext(context);
  } catch (error) {
    return describe(phase, error);
  }
  if (!isAsync || printed.includes("Test262:AsyncTestComplete")) return null;
  return describe(phase, new Error(printed.join("\n") || "$DONE was never called"));
}

for (;;) {
  const job = receive();
  const log = { checks: [], searches: [], texts: [] };
  const hasMethods = job.engine === "ecmare";
  const bridge = { ask: hasMethods ? askEcmare() : recorder(log), hasMethods, isRegExp, originals: new WeakMap() };
  send({ op: "done", thrown: run(job, job.engine === "native" ? null : bridge), log });
}
