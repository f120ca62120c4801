// @ts-check
// Calls a JavaScript function for each row that playtable sends. docs/workers.md has the protocol.

import fs from "node:fs";
import { devNull } from "node:os";
import { Readable } from "node:stream";
import { pathToFileURL } from "node:url";
import { inspect, types } from "node:util";

const MARK = process.env["PLAYTABLE_MARK"] ?? "";
delete process.env["PLAYTABLE_MARK"];

const SLIP =
  /^ReferenceError|Cannot find (module|package) |^TypeError: (Cannot (read|set|destructure) |.* is not (a function|a constructor|iterable))/;

// Taken now, since the file under test may put fakes in their place.
const { parse, stringify } = JSON;
const { readSync, writeSync, openSync, closeSync, readFileSync } = fs;
const { setImmediate, setInterval, clearInterval, setTimeout } = globalThis;
const { hrtime } = process;

/**
 * Node cannot copy a descriptor, but Unix lets it open standard input again, which frees 0 for the rows.
 * @returns {number}
 */
function takeRequests() {
  try {
    return openSync("/dev/fd/0", "r");
  } catch {
    return 0;
  }
}

const requests = process.platform === "win32" ? 0 : takeRequests();

/**
 * Makes a file the standard input of the next row.
 * @param {string} path
 */
function feed(path) {
  if (requests !== 0) {
    closeSync(0);
    openSync(path, "r");
  }
  /** @type {Readable | undefined} */
  let stream;
  const open = () => Object.assign(Readable.from([readFileSync(path)], { objectMode: false }), { fd: 0 });
  Object.defineProperty(process, "stdin", { configurable: true, get: () => (stream ??= open()) });
}

const chunk = Buffer.alloc(1 << 16);

/**
 * playtable sends nothing more until it has the reply, so a request ends where a read does.
 * @returns {string | undefined}
 */
function nextRequest() {
  const parts = [];
  for (let count; (count = readSync(requests, chunk)) > 0; ) {
    parts.push(Buffer.from(chunk.subarray(0, count)));
    if (chunk[count - 1] === 10) return Buffer.concat(parts).toString();
  }
  return undefined;
}

/** @param {string} json */
function reply(json) {
  const bytes = Buffer.from(`${MARK}${json}\n`);
  for (let sent = 0; sent < bytes.length; ) sent += writeSync(1, bytes, sent);
}

/**
 * @param {string} _key
 * @param {any} value
 * @returns {unknown}
 */
function untag(_key, value) {
  const numeral = value?.[MARK];
  if (numeral === undefined) return value;
  return /\d$/.test(numeral) ? BigInt(numeral) : Number(numeral.replace("inf", "Infinity"));
}

/**
 * A result as JSON. Unlike `JSON.stringify`, it refuses what it would have to lose.
 * @param {any} value
 * @param {unknown[]} holders
 * @returns {string}
 */
function encode(value, holders) {
  if (value === undefined || value === null) return "null";
  if (typeof value === "string" || typeof value === "boolean") return stringify(value);
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number") {
    if (!Number.isFinite(value)) return stringify({ [MARK]: String(value) });
    // The digits that JavaScript prints for a large one are not those of its value.
    return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
  }
  if (holders.includes(value)) throw new TypeError("it holds itself");
  const within = [...holders, value];
  if (Array.isArray(value) || types.isSet(value) || types.isTypedArray(value)) {
    return `[${Array.from(/** @type {Iterable<unknown>} */ (value), (item) => encode(item, within))}]`;
  }
  if (typeof value.toJSON === "function") return encode(value.toJSON(), within);
  if (types.isBoxedPrimitive(value)) return encode(value.valueOf(), within);
  const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (kind !== "Object" && kind !== "Map") {
    throw new TypeError(`a ${kind} is not data; return text, a number, an array or an object`);
  }
  /** @type {[unknown, unknown][]} */
  const entries = kind === "Map" ? [...value] : Object.entries(value).filter(([, item]) => item !== undefined);
  if (entries.some(([key]) => Object(key) === key)) throw new TypeError("an object cannot be the key of a map");
  return `{${entries.map(([key, item]) => `${stringify(String(key))}:${encode(item, within)}`)}}`;
}

/**
 * @param {unknown} thrown
 * @returns {{ error: string, traceback: string }}
 */
function describe(thrown) {
  const isError = types.isNativeError(thrown) || thrown instanceof Error;
  const error = isError || typeof thrown === "string" ? String(thrown) : inspect(thrown);
  const lines = isError ? inspect(thrown).split("\n") : [];
  const isOurs = (/** @type {string} */ line) => line.includes(import.meta.url) || /^\s+at .*\bnode:internal/.test(line);
  // The last frame also opens the list of the error's own fields.
  const kept = lines.flatMap((line) => (!isOurs(line) ? [line] : line.endsWith("{") ? ["{"] : []));
  const sendable = (/** @type {string} */ text) => Buffer.from(text).toString();
  return { error: sendable(error), traceback: sendable(kept.join("\n")) };
}

/**
 * @param {string} file
 * @param {string} name
 * @returns {Promise<Function | string>} The function, or why there is none.
 */
async function load(file, name) {
  let module;
  try {
    module = await import(pathToFileURL(file).href);
  } catch (thrown) {
    const { error, traceback } = describe(thrown);
    return `it does not load:\n${traceback || error}`;
  }
  // What a CommonJS file exports may be found only under `default`.
  for (const root of [module, module.default]) {
    let [owner, found] = [undefined, root];
    for (const step of name.split(".")) [owner, found] = [found, found?.[step]];
    const isInherited = [Object.prototype, Function.prototype].some((all) => Reflect.get(all, name) === found);
    if (typeof found === "function" && !isInherited) return found.bind(owner);
  }
  const exported = Object.entries({ ...module.default, ...module }).filter(([, value]) => typeof value === "function");
  return `it exports no function \`${name}\`; it exports ${exported.map(([key]) => key).join(", ") || "none"}`;
}

/**
 * Waits for a promise and drains a generator. One that never settles is a hang, not the end of the process.
 * @param {any} result
 * @returns {Promise<unknown>}
 */
async function settle(result) {
  const vigil = setInterval(() => {}, 1 << 30);
  try {
    const value = await result;
    if (!types.isGeneratorObject(value)) return value;
    const items = [];
    for await (const item of value) items.push(item);
    return items;
  } finally {
    clearInterval(vigil);
  }
}

/**
 * @param {Function} call
 * @param {{ given?: unknown }} request
 * @returns {Promise<string>} The fields of the reply.
 */
async function run(call, request) {
  const since = hrtime.bigint();
  const seconds = () => `"seconds":${Number(hrtime.bigint() - since) / 1e9}`;
  let result;
  try {
    result = "given" in request ? call(request.given) : call();
    if (typeof result?.then === "function" || types.isGeneratorObject(result)) result = await settle(result);
  } catch (thrown) {
    const { error, traceback } = describe(thrown);
    if (!("given" in request) && call.length > 0) {
      return `"refused":${stringify(`\`given\` does not fit: the row gives nothing, which met ${error}`)}`;
    }
    return `${seconds()},${stringify({ error, traceback, slip: SLIP.test(error) }).slice(1, -1)}`;
  }
  try {
    return `${seconds()},"result":${encode(result, [])}`;
  } catch (thrown) {
    return `"refused":${stringify(`the result cannot be sent: ${describe(thrown).error}`)}`;
  }
}

/** Lets what a row left for the next turn happen now, such as the crash that an unhandled rejection is. */
const turn = () => new Promise((resolve) => setImmediate(resolve));

const activity = () => process.getActiveResourcesInfo().length;

async function main() {
  const [, file = "", name = "", ...argv] = process.argv.slice(1);
  process.argv = [process.execPath, `${file}#${name}`, ...argv];
  // Otherwise a long write to a pipe is finished later, after the reply or never.
  for (const stream of [process.stdout, process.stderr]) Reflect.get(stream, "_handle")?.setBlocking(true);
  feed(devNull);

  // Reading every variable after each row would cost more than the row.
  let isSpoiled = false;
  const spoiling = (/** @type {boolean} */ isDone) => {
    isSpoiled = true;
    return isDone;
  };
  process.env = new Proxy(process.env, {
    set: (variables, key, value) => spoiling(Reflect.set(variables, key, value)),
    deleteProperty: (variables, key) => spoiling(Reflect.deleteProperty(variables, key)),
  });

  const call = await load(file, name);
  if (typeof call === "string") return reply(stringify({ refused: call }));
  await turn();
  const fixtures = () => [process.env, process.stdout.write, process.stderr.write, console.log, console.error];
  const [folder, usualActivity, usualFixtures, usualExitCode] = [process.cwd(), activity(), fixtures(), process.exitCode];
  isSpoiled = false;
  reply(stringify({ values: "exact" }));

  for (let line; (line = nextRequest()) !== undefined; ) {
    const request = line.includes(MARK) ? parse(line, untag) : parse(line);
    if (request.stdin) feed(request.stdin);
    const answer = await run(call, request);
    await turn();
    // It is how a function says that its process failed, so it is this row's ending.
    if (process.exitCode && process.exitCode !== usualExitCode) process.exit();
    if (request.stdin) feed(devNull);
    if (process.cwd() !== folder) process.chdir(folder);
    isSpoiled ||= fixtures().some((fixture, place) => fixture !== usualFixtures[place]);
    reply(`{"id":${request.id},${answer},"spoiled":${isSpoiled},"leftovers":${activity() > usualActivity}}`);
  }
}

await main();
// Node ends in its usual way, with its handlers and its status, unless what the rows left keeps it busy.
setTimeout(() => process.exit(), 100).unref();
