// Finds the regular expression literals and the calls of eval in a script, so that ecmare sees them.
"use strict";

const SKIPPED = /(?:\s+|\/\/.*|\/\*[^]*?\*\/)+/y;
const TOKEN = /"(?:\\[^]|[^"\\])*"|'(?:\\[^]|[^'\\])*'|[\p{ID_Continue}$]+|\+\+|--|[^]/uy;
const TEMPLATE_PART = /(?:\\[^]|\$(?!\{)|[^`\\$])*(?:`|\$\{)/y;
const LITERAL = /\/((?:\\.|\[(?:\\.|(?![\]\\]).)*\]|(?![/\\[]).)+)\/([\p{ID_Continue}$]*)/uy;
const ENDS_AN_OPERAND = /^(?:[\p{ID_Continue}$"'`)\]]|\+\+|--)/u;
const BEFORE_AN_OPERAND = new Set(
  "await case delete do else in instanceof new of return throw typeof void yield".split(" "),
);
const HAS_A_CONDITION = new Set(["for", "if", "while", "with"]);

/** Yield each literal, and the span of the arguments of each call of eval.
 *
 * A slash divides if the token before it ends an operand. That is a guess only after a closing brace,
 * where a statement is taken to begin. The scan ends at a literal that does not lex.
 */
function* places(script) {
  const open = []; // Each bracket not yet closed, with the token before it and where it ends.
  let pos = 0;
  let previous = "";
  let divides = false;
  function take(pattern) {
    pattern.lastIndex = pos;
    const found = pattern.exec(script);
    if (found) pos = pattern.lastIndex;
    return found;
  }
  for (take(SKIPPED); pos < script.length; take(SKIPPED)) {
    const start = pos;
    if (script[pos] === "/" && !divides) {
      const found = take(LITERAL);
      if (!found) return;
      yield { start, end: pos, source: found[1], flags: found[2] };
      [previous, divides] = ["", true];
      continue;
    }
    let [token] = take(TOKEN);
    const closed = ")}".includes(token) ? open.pop() : undefined;
    if (token === "`" || closed?.token === "${") token = take(TEMPLATE_PART)?.[0].endsWith("${") ? "${" : "`";
    if (["(", "{", "${"].includes(token)) open.push({ token, previous, end: pos });
    if (token === ")" && closed?.previous === "eval") yield { start: closed.end, end: start };
    const isKeyword = previous !== "." && BEFORE_AN_OPERAND.has(token);
    const endsACondition = token === ")" && HAS_A_CONDITION.has(closed?.previous);
    divides = token !== "${" && ENDS_AN_OPERAND.test(token) && !isKeyword && !endsACondition;
    previous = token;
  }
}

function v8Accepts(source, flags) {
  try {
    return Boolean(new RegExp(source, flags));
  } catch {
    return false;
  }
}

/** Put each literal of a script to `check`, which throws if it is invalid. Return the script to run.
 *
 * In that script, whatever is given to eval is vetted in the same way. A literal that only V8 rejects
 * becomes a call of the constructor, so that V8 has no say.
 */
function vetted(script, check) {
  const edits = [];
  for (const { start, end, source, flags } of places(script)) {
    if (source === undefined) {
      edits.push([start, start, "$262.vet("], [end, end, ")"]);
      continue;
    }
    check(source, flags);
    if (!v8Accepts(source, flags)) edits.push([start, end, `(RegExp(...${JSON.stringify([source, flags])}))`]);
  }
  const lastFirst = edits.sort((a, b) => a[0] - b[0] || a[1] - b[1]).reverse();
  return lastFirst.reduce((text, [start, end, put]) => text.slice(0, start) + put + text.slice(end), script);
}

module.exports = { places, vetted };
