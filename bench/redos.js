// `time` tells of each [pattern, flags, parts, method, offset] whether V8's time is superlinear.
// `recheck FOLDER` gives that tool's verdict on each {pattern, flags}.
"use strict";

const vm = require("node:vm");
const request = JSON.parse(require("node:fs").readFileSync(0, "utf8"));
const LONGEST = 1 << 22;

function milliseconds(regexp, call, parts, n) {
  const text = parts.map((part, index) => (index % 2 ? part.repeat(n) : part)).join("");
  const once = () => {
    const start = process.cpuUsage();
    try {
      vm.runInNewContext(call, { regexp, text }, { timeout: 2000 });
    } catch {
      return Infinity;
    }
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1000;
  };
  const first = once();
  return first < 10 || first === Infinity ? first : Math.min(first, once(), once());
}

function isSuperlinear([pattern, flags, parts, method = "search", offset = 0]) {
  const more = method === "finditer" && !flags.includes("g") ? "g" : "";
  const regexp = new RegExp(method === "fullmatch" ? `^(?:${pattern})$` : pattern, flags + more);
  const call = method === "finditer" ? "text.match(regexp)" : `regexp.lastIndex = ${offset}; regexp.exec(text)`;
  for (let n = 4; n * parts.join("").length < LONGEST; n = Math.ceil(n * 1.4)) {
    const time = milliseconds(regexp, call, parts, n);
    if (time >= 10) {
      return milliseconds(regexp, call, parts, 4 * n) >= 8 * time;
    }
  }
  return false;
}

async function askRecheck(folder) {
  const { check } = require(require.resolve("recheck", { paths: [folder] }));
  const verdicts = [];
  for (const { pattern, flags } of request) {
    const start = performance.now();
    const { status, checker, attack } = await check(pattern, flags);
    const kind = { safe: checker === "automaton" ? "proved" : "guessed", vulnerable: "alarm" }[status];
    const parts = attack ? [...attack.pumps.flatMap(({ prefix, pump }) => [prefix, pump]), attack.suffix] : [];
    verdicts.push([kind ?? "unknown", parts, (performance.now() - start) / 1000]);
  }
  return verdicts;
}

(async () => {
  const answer = process.argv[2] === "time" ? request.map(isSuperlinear) : await askRecheck(process.argv[3]);
  process.stdout.write(JSON.stringify(answer), () => process.exit());
})();
