// Times each workload inside Node.js, so V8 pays for no Python call or object.
"use strict";

function job({ job: kind, pattern, flags, text }) {
  // Through a buffer, the string gets the same flat, narrow form as one read from a file.
  text = Buffer.from(text).toString();
  const every = new RegExp(pattern, flags + "g");
  if (kind === "replace") {
    return () => {
      const result = text.replace(every, "_");
      result.charCodeAt(0); // V8 joins the pieces of a string only when it is read, so read it.
      return result.length;
    };
  }
  const [one, lines] = [new RegExp(pattern, flags), text.split("\n")];
  return () => {
    let count = 0;
    if (kind === "lines") for (const line of lines) count += one.exec(line) ? 1 : 0;
    else for (const _ of text.matchAll(every)) count++;
    return count;
  };
}

function best(run) {
  let [least, answer] = [Infinity, 0];
  const stop = performance.now() + 300;
  for (let runs = 0; runs < 5 || (runs < 300 && performance.now() < stop); runs++) {
    const began = performance.now();
    answer = run();
    least = Math.min(least, performance.now() - began);
  }
  return [least / 1000, answer];
}

console.log(JSON.stringify(JSON.parse(require("node:fs").readFileSync(0, "utf8")).map((w) => best(job(w)))));
