// Evaluated in each realm. It hands the constructor, compile, exec and escape to ecmare.
// V8's other methods see that exec has been replaced, and match only through it. See methods.js too.
// Tests tamper with built-ins, so everything used later is captured first.
"use strict";

(function install({ ask, isRegExp, originals }) {
  const Native = RegExp;
  const { SyntaxError, TypeError } = globalThis;
  const { apply, construct, defineProperty, getOwnPropertyDescriptor } = Reflect;
  const { create } = Object;
  const { max, min, trunc } = Math;
  const { match: MATCH } = Symbol;
  const { includes } = String.prototype;
  const { compile: nativeCompile } = Native.prototype;
  const getter = (name) => getOwnPropertyDescriptor(Native.prototype, name).get;
  const Iterator = Reflect.getPrototypeOf("".matchAll(/(?:)/g));
  const getSource = getter("source");
  const FLAGS = Object.entries({
    d: "hasIndices", g: "global", i: "ignoreCase", m: "multiline",
    s: "dotAll", u: "unicode", v: "unicodeSets", y: "sticky",
  }).map(([letter, name]) => ({ letter, get: getter(name) }));

  const isObject = (value) => (typeof value === "object" && value !== null) || typeof value === "function";

  function put(object, key, value) {
    defineProperty(object, key, { __proto__: null, value, writable: true, enumerable: true, configurable: true });
  }

  /** The source and flags that a regexp was made with. Those of a literal are V8's record of them. */
  function original(regexp) {
    if (!isRegExp(regexp)) throw new TypeError("not a RegExp");
    let flags = "";
    for (let i = 0; i < FLAGS.length; i++) if (apply(FLAGS[i].get, regexp, [])) flags += FLAGS[i].letter;
    return originals.get(regexp) ?? { source: apply(getSource, regexp, []), flags };
  }

  // 22.2.3.3. V8 still stores the pattern, for `source` and the flags, but has no say in its validity.
  function initialize(regexp, pattern, flagsValue) {
    const source = pattern === undefined ? "" : `${pattern}`;
    const flags = flagsValue === undefined ? "" : `${flagsValue}`;
    const problem = ask({ op: "check", source, flags });
    if (problem !== null) throw new SyntaxError(problem);
    originals.set(regexp, { source, flags });
    const stored = [[source, flags], ["", flags], ["", ""]];
    for (let i = 0; ; i++) {
      try {
        return apply(nativeCompile, regexp, stored[i]);
      } catch (error) {
        if (!(error instanceof SyntaxError)) throw error;
      }
    }
  }

  // 22.2.4.1
  function make(pattern, flags, newTarget) {
    const matcher = isObject(pattern) ? pattern[MATCH] : undefined;
    const actsAsRegExp = matcher === undefined ? isRegExp(pattern) : !!matcher;
    if (!newTarget && actsAsRegExp && flags === undefined && pattern.constructor === Constructor) return pattern;
    const given = isRegExp(pattern) ? original(pattern) : actsAsRegExp ? pattern : null;
    const source = given ? given.source : pattern;
    if (given && flags === undefined) flags = given.flags;
    return initialize(construct(Native, [], newTarget ?? Constructor), source, flags);
  }

  const argument = (list, index) => (index < list.length ? list[index] : undefined);
  const Constructor = new Proxy(Native, {
    __proto__: null,
    apply: (_, __, list) => make(argument(list, 0), argument(list, 1), undefined),
    construct: (_, list, newTarget) => make(argument(list, 0), argument(list, 1), newTarget),
  });

  /** Copy a list from ecmare into this realm. Its null is undefined. */
  function arrayOf(items, convert = (item) => item) {
    const array = [];
    for (let i = 0; i < items.length; i++) put(array, i, items[i] === null ? undefined : convert(items[i]));
    return array;
  }

  function groupsOf(entries, convert = (item) => item) {
    const groups = entries ? create(null) : undefined;
    for (let i = 0; entries && i < entries.length; i++) {
      put(groups, entries[i][0], entries[i][1] === null ? undefined : convert(entries[i][1]));
    }
    return groups;
  }

  /** Make what exec returns out of an ExecResult. */
  function resultOf(found, text, flags) {
    if (!found) return null;
    const result = arrayOf(found.texts);
    put(result, "index", found.index);
    put(result, "input", text);
    put(result, "groups", groupsOf(found.groups));
    if (apply(includes, flags, ["d"])) {
      const pair = (span) => [span[0], span[1]];
      put(result, "indices", arrayOf(found.spans, pair));
      put(result.indices, "groups", groupsOf(found.named, pair));
    }
    return result;
  }

  const methods = {
    // 22.2.7.2. Reading and writing lastIndex can run a test's code, so that much is done here.
    exec(string) {
      original(this);
      const text = `${string}`;
      const lastIndex = min(max(trunc(+this.lastIndex) || 0, 0), 2 ** 53 - 1);
      const { source, flags } = original(this);
      const answer = ask({ op: "call", method: "exec", source, flags, lastIndex, args: [] }, text);
      if (apply(includes, flags, ["g"]) || apply(includes, flags, ["y"])) this.lastIndex = answer.lastIndex;
      return resultOf(answer.result, text, flags);
    },

    // B.2.4.1
    compile(pattern, flags) {
      original(this);
      if (!isRegExp(pattern)) return initialize(this, pattern, flags);
      if (flags !== undefined) throw new TypeError("flags given with a RegExp");
      return initialize(this, original(pattern).source, original(pattern).flags);
    },

    escape(string) {
      if (typeof string !== "string") throw new TypeError("not a string");
      return ask({ op: "escape" }, string);
    },
  };

  const hidden = (value) => ({ value, writable: true, enumerable: false, configurable: true });
  defineProperty(Native.prototype, "exec", hidden(methods.exec));
  defineProperty(Native.prototype, "compile", hidden(methods.compile));
  defineProperty(Native.prototype, "constructor", hidden(Constructor));
  defineProperty(Native, "escape", hidden(methods.escape));
  defineProperty(globalThis, "RegExp", hidden(Constructor));
  return { Iterator, Native, arrayOf, groupsOf, hidden, original, put, resultOf };
});
