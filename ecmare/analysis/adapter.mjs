// The adapter for Node.js, Deno and Bun. It answers requests in the protocol of `ecmare fuzz`, and
// also takes `start`, a `lastIndex`.
import { stdin, stdout } from "node:process";
import { createInterface } from "node:readline";

function reply({ pattern, flags, text, start = 0 }) {
  try {
    const more = [...(start ? "dg" : "d")].filter((flag) => !flags.includes(flag));
    const regexp = new RegExp(pattern, flags + more.join(""));
    regexp.lastIndex = start;
    return { spans: regexp.exec(text)?.indices ?? null };
  } catch (error) {
    return { error: String(error) };
  }
}

createInterface({ input: stdin }).on("line", (line) => {
  stdout.write(JSON.stringify(reply(JSON.parse(line))) + "\n");
});
