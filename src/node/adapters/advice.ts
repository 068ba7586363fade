// What would give this machine a working GPU, by the cause of its having none.
import type { Machine } from './machine.ts';

export interface Finding {
  readonly name: string;
  readonly software: boolean;
  /** Why it cannot be used; null if it passed the known-answer test. */
  readonly problem: string | null;
}

const CONTAINER = 'run nearpath in a container of Debian 12, Ubuntu 22.04 or later';

export function adviceFor(machine: Machine, adapters: readonly Finding[]): string[] {
  if (machine.dawnFailure) return [dawnAdvice(machine, machine.dawnFailure)];
  const cards = adapters.filter(({ software }) => !software);
  if (cards.some(({ problem }) => !problem)) return [];
  if (cards.length > 0) return [`Update the driver of ${cards[0].name}, which was found but does not work.`];
  if (machine.platform === 'linux') return [linuxAdvice(machine), ...softwareAdvice(machine, adapters)];
  return [
    machine.platform === 'win32'
      ? "No GPU offers Direct3D 12. If there is one, install its maker's current driver."
      : 'No GPU offers Metal. A virtual machine may have none.',
  ];
}

function dawnAdvice({ platform, glibc }: Machine, failure: string): string {
  if (/Cannot find package/.test(failure)) return 'Install the webgpu package beside nearpath: npm install webgpu';
  if (/Cannot find module/.test(failure))
    return 'The webgpu package has no build for this system. It has those for Linux, Windows and macOS, on x64 and arm64.';
  if (platform === 'win32') return "WebGPU needs Microsoft's Visual C++ Redistributable. Install the current one.";
  if (platform === 'darwin') return 'WebGPU needs macOS 15 or later. On an older one, use the app: nearpath serve';
  if (!glibc || glibc.localeCompare('2.34', 'en', { numeric: true }) < 0)
    return `WebGPU needs glibc 2.34, and this system has ${glibc ?? 'another C library'}. For a GPU, ${CONTAINER}.`;
  if (/GLIBCXX|CXXABI/.test(failure))
    return `WebGPU needs the libstdc++ of GCC 12 or later (GLIBCXX_3.4.30), which RHEL 9 lacks. Name a newer libstdc++.so.6, such as conda-forge's, in LD_PRELOAD, or ${CONTAINER}.`;
  return 'Install any library that the message above names, or else install the webgpu package again.';
}

function linuxAdvice({ nodes, hasVulkanLoader, vulkanDrivers }: Machine): string {
  if (nodes.length === 0)
    return 'No GPU is visible in /dev. If there is one, load its kernel driver, ask the scheduler for it, or pass it to the container (--device /dev/dri, or --gpus all).';
  const denied = nodes.find(({ permitted }) => !permitted);
  if (denied)
    return `You may not open ${denied.path}. Join the group that owns it, usually render or video, and log in again.`;
  const hasDriver = (name: RegExp): boolean => vulkanDrivers.some((driver) => name.test(driver));
  if (nodes.some(({ path }) => /nvidia|nvgpu/.test(path))) {
    if (!hasDriver(/nvidia/))
      return "NVIDIA's driver lacks its Vulkan part here. Install the whole driver, not the headless one. A container needs NVIDIA_DRIVER_CAPABILITIES=graphics,utility.";
  } else if (vulkanDrivers.every((driver) => /lvp|swiftshader/.test(driver))) {
    return 'The GPU has no Vulkan driver. For AMD and Intel, install mesa-vulkan-drivers.';
  }
  if (!hasVulkanLoader)
    return "Vulkan's loader is missing. Install libvulkan1 (Debian, Ubuntu) or vulkan-loader (RHEL).";
  return 'The Vulkan driver offers no GPU that WebGPU accepts. `nearpath devices --verbose` shows why; a newer driver may help.';
}

/** Software adapters are slower than the CPU backend, so these lines only explain one that is missing. */
function softwareAdvice({ hasVulkanLoader, vulkanDrivers }: Machine, adapters: readonly Finding[]): string[] {
  const purpose = 'A software adapter serves to try --backend webgpu, not for speed.';
  const lavapipeRefused =
    hasVulkanLoader &&
    vulkanDrivers.some((driver) => /lvp/.test(driver)) &&
    !adapters.some(({ name }) => /llvmpipe.* on Vulkan/.test(name));
  if (lavapipeRefused)
    return [`Mesa's lavapipe is installed but not accepted, as happens with Mesa 22; Mesa 25 works. ${purpose}`];
  if (adapters.some(({ problem }) => !problem)) return [];
  return [`${purpose} For one: apt install libegl1 libegl-dev libgl1-mesa-dri`];
}
