// Evaluated in each realm, after shim.js. Where a test calls test, match, matchAll, replace, search
// or split on an unmodified RegExp with plain arguments, ecmare's own method answers. Any other call
// can observe the standard's steps, so V8's method takes it, and matches through the shim's exec.
"use strict";

(function install({ ask, isRegExp }, { Iterator, Native, arrayOf, groupsOf, hidden, original, put, resultOf }) {
  const { apply, defineProperty, getOwnPropertyDescriptor, getPrototypeOf, ownKeys } = Reflect;
  const { Object } = globalThis;
  const { is } = Object;
  const { isSafeInteger } = Number;
  const { includes } = String.prototype;
  const { get: weakGet, set: weakSet } = WeakMap.prototype;
  const { prototype } = Native;
  const { next: nativeNext } = Iterator;
  const native = { __proto__: null };
  const watched = [];
  /** For each iterator that ecmare serves: what it is over, and how many results it has given. */
  const iterations = new WeakMap();

  function builtInsAreUntouched() {
    for (let i = 0; i < watched.length; i++) {
      const { object, key, value, get } = watched[i];
      const now = getOwnPropertyDescriptor(object, key);
      if (!now || now.value !== value || now.get !== get) return false;
    }
    return true;
  }

  const isPrimitive = (value) => Object(value) !== value && typeof value !== "symbol";

  function isPlain(regexp, string) {
    if (!isRegExp(regexp) || getPrototypeOf(regexp) !== prototype || ownKeys(regexp).length !== 1) return false;
    const { value, writable } = getOwnPropertyDescriptor(regexp, "lastIndex");
    return writable && isSafeInteger(value) && !is(value, -0) && isPrimitive(string) && builtInsAreUntouched();
  }

  const question = (regexp, method, args) => ({ op: "call", method, ...original(regexp), lastIndex: regexp.lastIndex, args });
  const isGlobal = (regexp) => apply(includes, original(regexp).flags, ["g"]);

  function call(regexp, method, string, args = []) {
    const answer = ask(question(regexp, method, args), `${string}`);
    regexp.lastIndex = answer.lastIndex;
    return answer.result;
  }

  /** ecmare first lists the calls that it would make of the function, and is then given their results. */
  function replaceBy(regexp, text, replacer) {
    const before = question(regexp, "replace_by", []);
    const calls = call(regexp, "replacer_calls", text);
    const results = [];
    for (let i = 0; i < calls.length; i++) {
      const args = arrayOf(calls[i].args);
      if (calls[i].groups) put(args, args.length, groupsOf(calls[i].groups));
      put(results, i, `${apply(replacer, undefined, args)}`);
    }
    return ask({ ...before, args: results }, text).result;
  }

  const methods = {
    test(string) {
      return isPlain(this, string) ? call(this, "test", string) : apply(native.test, this, [string]);
    },

    [Symbol.match](string) {
      if (!isPlain(this, string)) return apply(native[Symbol.match], this, [string]);
      const found = call(this, "match", string);
      return found && isGlobal(this) ? arrayOf(found) : resultOf(found, `${string}`, original(this).flags);
    },

    [Symbol.matchAll](string) {
      const plain = isPlain(this, string) && isGlobal(this);
      const iterator = apply(native[Symbol.matchAll], this, [string]);
      if (plain) {
        const { flags } = original(this);
        apply(weakSet, iterations, [iterator, { all: call(this, "match_all", string), text: `${string}`, flags, given: 0 }]);
      }
      return iterator;
    },

    [Symbol.replace](string, replacement) {
      const isFunction = typeof replacement === "function";
      if (!isPlain(this, string) || !(isFunction || isPrimitive(replacement))) {
        return apply(native[Symbol.replace], this, [string, replacement]);
      }
      return isFunction ? replaceBy(this, `${string}`, replacement) : call(this, "replace", string, [`${replacement}`]);
    },

    [Symbol.search](string) {
      return isPlain(this, string) ? call(this, "search", string) : apply(native[Symbol.search], this, [string]);
    },

    [Symbol.split](string, limit) {
      const plain = isPlain(this, string) && (limit === undefined || isSafeInteger(limit));
      return plain ? arrayOf(call(this, "split", string, [limit ?? null])) : apply(native[Symbol.split], this, [string, limit]);
    },
  };

  // V8's iterator keeps step, and takes over for good if a test replaces exec on the way.
  const { next } = {
    next() {
      const iteration = apply(weakGet, iterations, [this]);
      const served = iteration && builtInsAreUntouched();
      const step = apply(nativeNext, this, []);
      if (!served) {
        if (iteration) apply(weakSet, iterations, [this, undefined]);
        return step;
      }
      const { all, text, flags } = iteration;
      const done = iteration.given >= all.length;
      return { value: done ? undefined : resultOf(all[iteration.given++], text, flags), done };
    },
  };

  for (const key of ownKeys(methods)) {
    native[key] = prototype[key];
    defineProperty(prototype, key, hidden(methods[key]));
  }
  defineProperty(Iterator, "next", hidden(next));
  for (const [object, keys] of [[prototype, ownKeys(prototype)], [Native, [Symbol.species]]]) {
    for (const key of keys) {
      const { value, get } = getOwnPropertyDescriptor(object, key);
      watched.push({ object, key, value, get });
    }
  }
});
