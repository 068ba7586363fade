// The facts about this machine that explain why a GPU is missing.
import { accessSync, constants, existsSync, readdirSync } from 'node:fs';
import { messageOf } from '../terminal/failure.ts';
import { loadDawn } from './dawn.ts';
import { GPU_NODES, loadVulkan, vulkanDrivers } from './discover.ts';

export interface Machine {
  readonly platform: NodeJS.Platform;
  /** Why Dawn does not load, if it does not. */
  readonly dawnFailure?: string;
  /** The rest is for Linux. The C library's version, unless it is not glibc. */
  readonly glibc?: string;
  /** The device files through which a GPU computes, and whether this user may open each. */
  readonly nodes: readonly { readonly path: string; readonly permitted: boolean }[];
  readonly hasVulkanLoader: boolean;
  readonly vulkanDrivers: readonly string[];
}

function isPermitted(path: string, mode = constants.R_OK | constants.W_OK): boolean {
  try {
    accessSync(path, mode);
    return true;
  } catch {
    return false;
  }
}

/** In /dev/dri only render nodes count: a server's display chip has a card node, and cannot compute. */
function gpuNodes(): string[] {
  return GPU_NODES.map((name) => `/dev/${name}`)
    .filter((path) => existsSync(path))
    .flatMap((path) =>
      path === '/dev/dri' && isPermitted(path, constants.R_OK)
        ? readdirSync(path).flatMap((name) => (name.startsWith('renderD') ? `${path}/${name}` : []))
        : path,
    );
}

export async function examineMachine(): Promise<Machine> {
  const { platform } = process;
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  return {
    platform,
    dawnFailure: await loadDawn().then(() => undefined, messageOf),
    glibc: header.glibcVersionRuntime,
    nodes: gpuNodes().map((path) => ({ path, permitted: isPermitted(path) })),
    hasVulkanLoader: platform === 'linux' && loadVulkan(),
    vulkanDrivers: vulkanDrivers(),
  };
}
