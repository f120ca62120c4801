// @ts-check
// What acts.toml asks of JavaScript.

import { spawn } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";

/** @type {Record<string, (argument: any) => unknown>} */
const ACTS = {
  echo: (value) => value,
  later: (value) => setTimeout(10, value),
  print: (text) => [process.stdout, process.stderr].map((stream) => stream.write(text)),
  read: () => readFileSync(0, "utf8"),
  throw: (message) => Promise.reject(new Error(message)),
  slip: (text) => text.noSuchMethod(),
  opaque: () => Symbol(),
  exit: (code) => process.exit(code),
  crash: () => process.kill(process.pid, "SIGKILL"),
  hang: () => new Promise(() => {}),
  spawn: (file) => {
    writeFileSync(file, String(spawn("sleep", ["600"]).pid));
    return "started";
  },
  setenv: (name) => (process.env[name] = "set"),
  getenv: (name) => process.env[name] ?? "unset",
  cat: (file) => readFileSync(file, "utf8"),
};

/**
 * @param {[string, unknown]} given
 * @returns {unknown}
 */
export const act = ([name, argument]) => ACTS[name](argument);
