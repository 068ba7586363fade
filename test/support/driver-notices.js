// Dawn and Mesa print these whenever an adapter starts, straight to descriptor 2, and Dawn has no switch for it. The
// command points that descriptor elsewhere meanwhile, which a test's process cannot: its descriptor is a socket.
const NOTICES = [
  /^Warning: maxDynamic\w+ artificially reduced .*\n/gm,
  /^Warning: Vulkan shaderUniform\*ArrayDynamicIndexing required\.\n( .*\n)*\n?/gm,
  /^error: XDG_RUNTIME_DIR is invalid or not set in the environment\.\n/gm,
];

/** For vitest's own process, through which the tests' standard error passes. Any other text is printed as it is. */
export function dropDriverNotices() {
  const write = process.stderr.write.bind(process.stderr);
  process.stderr.write = (chunk, ...rest) => {
    const text = Buffer.from(chunk).toString();
    const kept = NOTICES.reduce((left, notice) => left.replace(notice, ''), text);
    return write(kept === text ? chunk : kept, ...rest);
  };
}
