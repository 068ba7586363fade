import type { Gpu } from '../compute/webgpu/gpu.ts';

/** The least time, of three, from submitting some work until the device has done it. */
export async function secondsOn(gpu: Gpu, submit: () => unknown): Promise<number> {
  let least = Number.POSITIVE_INFINITY;
  for (let repeat = 0; repeat < 3; repeat++) {
    await gpu.device.queue.onSubmittedWorkDone();
    const started = performance.now();
    await submit();
    await gpu.device.queue.onSubmittedWorkDone();
    least = Math.min(least, (performance.now() - started) / 1000);
  }
  await gpu.verify();
  return least;
}

/** Units of work a second. The amount doubles until it takes long enough to hide a round trip, or reaches `most`. */
export async function rateOf(
  gpu: Gpu,
  first: number,
  most: number,
  submit: (amount: number) => unknown,
): Promise<number> {
  for (let amount = first; ; amount *= 2) {
    const seconds = await secondsOn(gpu, () => submit(amount));
    if (seconds > 0.1 || 2 * amount > most) return amount / seconds;
  }
}
