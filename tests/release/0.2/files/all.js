#!/usr/bin/env node
import base, { a as b, "c d" as e } from "./base.js" with { type: "json" };
import * as everything from './everything.js'
export * as more from "./more.js";
export default async function* walk(node, { depth = 0, ...rest } = {}, [first, , third]) {
  for await (const child of node?.children ?? []) yield* walk(child);
}
export class Stack extends base.List {
  static #count = 0;
  static { Stack.ready = true }
  get size() { return this.#items.length }
  set size(value) { throw new RangeError(`no ${value + `th ${1n}`} place`) }
  #items = [];
  async *[Symbol.iterator]() { super.x, new.target; return #items in this }
}
/* A comment. */ let x = 0x1F, y = .5e3 / 2 / x, pattern = /['"/]+\//gu; // Another.
var { p, q: [r = 1] } = { p, q: [], 'k'() {}, get z() {}, ...x, [y]: null };
outer: for (let i = 0; i < 3; i++) {
  for (const key in everything) if (key) continue outer; else break;
  do x--
  while (x ** 2 >>> 1 > -y && !r || void 0)
}
switch (typeof x) { case "number": x ||= 1; default: debugger; case 1: }
try { [x, y] = [y, x]; delete p.q[0] } catch { ; } finally { import("z") }
const twice = f => async (...all) => await f(f(...all)), tagged = String.raw`\u ${x}`;
x = y ? function () {} : class {}
++y
promise.catch(error => ({ error }), import.meta.url)?.[0]?.(1,)
