import { deflateRawSync, inflateRawSync } from "node:zlib";

/** A link's fragment, made without the product's own code. */
export function linkTo(scenario, more = "") {
  return `#s=1.${deflateRawSync(JSON.stringify(scenario)).toString("base64url")}${more}`;
}

export function scenarioIn(address) {
  return JSON.parse(inflateRawSync(Buffer.from(/#s=1\.([\w-]+)/.exec(address)[1], "base64url")));
}
