// Runs a wasm32-unknown-unknown program, lending it a way to print: `node run-wasm.mjs FILE.wasm`.
import { readFileSync } from "node:fs";

/** @type {(address: number, length: number) => void} */
const print = (address, length) => {
  const memory = /** @type {WebAssembly.Memory} */ (instance.exports.memory);
  console.log(new TextDecoder().decode(new Uint8Array(memory.buffer, address, length)));
};

/** @type {WebAssembly.WebAssemblyInstantiatedSource} */
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), { host: { print } });
const main = /** @type {(argc: number, argv: number) => number} */ (instance.exports.main);
process.exitCode = main(0, 0);
