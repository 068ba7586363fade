import { expect, test } from 'vitest';
import { adviceFor } from '../../src/node/adapters/advice.ts';

const node = (path, permitted = true) => [{ path, permitted }];
const LINUX = {
  platform: 'linux',
  glibc: '2.36',
  nodes: node('/dev/dri/renderD128'),
  hasVulkanLoader: true,
  vulkanDrivers: ['radeon_icd.x86_64.json'],
};
const LLVMPIPE = { name: 'llvmpipe on OpenGL ES', software: true, problem: null };
const CARD = { name: 'a card on Vulkan', software: false, problem: null };
const OLD_LIBRARY = "/lib64/libstdc++.so.6: version `GLIBCXX_3.4.30' not found";

test.each([
  ['RHEL 9', { glibc: '2.34', dawnFailure: OLD_LIBRARY }, /LD_PRELOAD/],
  ['RHEL 8', { glibc: '2.28', dawnFailure: OLD_LIBRARY }, /needs glibc 2.34, and this system has 2.28/],
  ['Alpine', { glibc: undefined, dawnFailure: 'Error loading shared library' }, /another C library/],
  ['no package', { dawnFailure: "Cannot find package 'webgpu'" }, /npm install webgpu/],
  ['another processor', { dawnFailure: "Cannot find module 'linux-ppc64/dawn.node'" }, /no build/],
  ['a bare Windows', { platform: 'win32', dawnFailure: 'The specified module could not be found.' }, /Visual C\+\+/],
  ['an old macOS', { platform: 'darwin', dawnFailure: 'Symbol not found' }, /macOS 15/],
  ['Windows without a driver', { platform: 'win32' }, /Direct3D 12/],
  ['no GPU', { nodes: [] }, /No GPU is visible/],
  ['no permission', { nodes: node('/dev/dri/renderD129', false) }, /may not open \/dev\/dri\/renderD129/],
  ['a CUDA container', { nodes: node('/dev/nvidiactl') }, /NVIDIA_DRIVER_CAPABILITIES/],
  ['no driver', { vulkanDrivers: [] }, /mesa-vulkan-drivers/],
  ['no loader', { hasVulkanLoader: false }, /libvulkan1/],
  ['a rejected driver', {}, /--verbose/],
])('%s gets its own remedy and no other', (_, facts, remedy) => {
  expect(adviceFor({ ...LINUX, ...facts }, [LLVMPIPE])).toEqual([expect.stringMatching(remedy)]);
});

test('a working GPU needs no advice, and a faulty one a driver', () => {
  expect(adviceFor(LINUX, [CARD])).toEqual([]);
  expect(adviceFor(LINUX, [{ ...CARD, problem: 'wrong' }])).toEqual([expect.stringMatching(/Update the driver/)]);
});

test('a missing software adapter is explained, and not offered for speed', () => {
  const mesa = { ...LINUX, nodes: [], vulkanDrivers: ['lvp_icd.x86_64.json'] };
  expect(adviceFor(mesa, [LLVMPIPE])[1]).toMatch(/Mesa 25 works.*not for speed/);
  expect(adviceFor(mesa, [{ ...LLVMPIPE, name: 'llvmpipe (LLVM 19) on Vulkan' }])).toHaveLength(1);
  expect(adviceFor(LINUX, [])[1]).toMatch(/not for speed.*libgl1-mesa-dri/);
});
