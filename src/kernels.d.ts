declare module '*.wgsl' {
  const source: string;
  export default source;
}

/** NAME.wasm is what the build compiles from the AssemblyScript in NAME.as.ts. */
declare module '*.wasm' {
  const code: Uint8Array<ArrayBuffer>;
  export default code;
}
