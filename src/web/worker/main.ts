// The worker's entry: it answers each request with one of its tasks, in the order of asking.
import { failureOf } from '../failure.ts';
import type { Reply, Request } from './protocol.ts';
import { createTasks } from './tasks.ts';

const reply = (message: Reply): void => postMessage(message);
const tasks = createTasks((progress) => reply({ progress }));
let queue = Promise.resolve();

addEventListener('message', ({ data: { id, task, input } }: MessageEvent<Request>) => {
  queue = queue.then(async () => {
    try {
      reply({ id, value: await tasks[task](input as never) });
    } catch (error) {
      reply({ id, failure: failureOf(error) });
    }
  });
});
