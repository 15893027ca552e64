/** The entry of the bundle that the launcher loads. Worker threads share it, and so its compiled code. */

import { isMainThread } from 'node:worker_threads';

void (isMainThread ? import('./main.js') : import('../project/worker.js'));
