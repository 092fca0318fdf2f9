// Runs a wasm32-unknown-unknown program, and lends it output, a clock and its arguments:
// `node run-wasm.mjs FILE.wasm [ARGUMENTS]`.
import { readFileSync } from "node:fs";

/** @type {(address: number, length: number) => Uint8Array} */
const bytes = (address, length) => {
  const memory = /** @type {WebAssembly.Memory} */ (instance.exports.memory);
  return new Uint8Array(memory.buffer, address >>> 0, length);
};

const host = {
  /** @type {(address: number, length: number) => void} */
  print: (address, length) => console.log(new TextDecoder().decode(bytes(address, length))),
  /** @type {() => number} */
  milliseconds: () => performance.now(),
  /** @type {(address: number, length: number) => number} */
  read_arguments: (address, length) =>
    new TextEncoder().encodeInto(process.argv.slice(2).join("\n"), bytes(address, length)).written,
};

/** @type {WebAssembly.WebAssemblyInstantiatedSource} */
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), { host });
const main = /** @type {(argc: number, argv: number) => number} */ (instance.exports.main);
process.exitCode = main(0, 0);
