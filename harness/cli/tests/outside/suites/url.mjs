// @ts-check
// The subject of the URL suite. Run as a program, it prints the verdicts of a plain loop over that suite.

import { readFileSync } from "node:fs";

/**
 * @param {{ input: string, base: string | null }} given
 * @returns {string}
 */
export const href = ({ input, base }) => new URL(input, base ?? undefined).href;

/**
 * @param {{ input: string, base: string | null, href?: string, failure?: boolean }} test
 * @returns {boolean}
 */
function passes(test) {
  try {
    return href(test) === test.href;
  } catch {
    return test.failure === true;
  }
}

if (process.argv[2] === "wpt-url") {
  for (const test of JSON.parse(readFileSync("suites/wpt-url/urltestdata.json", "utf8"))) {
    if (typeof test !== "string") console.log(passes(test) ? "pass" : "fail");
  }
}
