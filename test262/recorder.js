// Answers the shim's questions with V8's own engine, and logs them. tools/vectors.py makes use of it.
"use strict";

function check({ source, flags }) {
  try {
    new RegExp(source, flags);
    return null;
  } catch (error) {
    return error.message;
  }
}

function exec({ source, flags, lastIndex }, text) {
  const regexp = new RegExp(source, flags.replace("d", "") + "d");
  regexp.lastIndex = lastIndex;
  const found = regexp.exec(text);
  const entries = (object) => (object ? Object.entries(object).map(([name, value]) => [name, value ?? null]) : null);
  const result = found && {
    texts: [...found].map((each) => each ?? null),
    index: found.index,
    groups: entries(found.groups),
    spans: [...found.indices].map((span) => span ?? null),
    named: entries(found.indices.groups),
  };
  return { result, lastIndex: regexp.lastIndex };
}

/** Return a function to ask in ecmare's place. Each text is logged once, and then named by its number. */
function recorder(log) {
  const numbers = new Map();
  return (message, text) => {
    const { op, source, flags, lastIndex } = message;
    if (op === "escape") return RegExp.escape(text);
    if (op === "check") {
      const problem = check(message);
      log.checks.push({ pattern: source, flags, valid: problem === null });
      return problem;
    }
    if (!numbers.has(text)) numbers.set(text, log.texts.push(text) - 1);
    const answer = exec(message, text);
    const start = /[gy]/.test(flags) ? lastIndex : 0;
    const { spans = null, named = null } = answer.result ?? {};
    log.searches.push({ pattern: source, flags, text: numbers.get(text), start, spans, named });
    return answer;
  };
}

module.exports = { recorder };
