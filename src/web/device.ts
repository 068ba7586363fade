import { part } from './dom.ts';

/** Says in the header what the browser offers to compute on. */
export async function showDevice(): Promise<void> {
  const adapter = await navigator.gpu?.requestAdapter({ powerPreference: 'high-performance' }).catch(() => null);
  const place = part('device');
  place.classList.toggle('missing', !adapter);
  if (adapter) {
    const { description, vendor, architecture, isFallbackAdapter } = adapter.info;
    const name = description || `${vendor} ${architecture}`.trim() || 'available';
    place.textContent = `WebGPU: ${name}${isFallbackAdapter ? ' (software, so the CPU is the default)' : ''}`;
  } else {
    const why = isSecureContext ? 'This browser offers no WebGPU' : 'WebGPU needs HTTPS or localhost';
    place.textContent = `${why}, so the CPU is used.`;
  }
}
