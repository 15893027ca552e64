/** `acc2cuda doctor`. */

import { formatTools } from '../report/verify-tools.js';
import { cachePath } from '../verify/cache.js';
import { findAllTools } from '../verify/toolchains.js';
import type { Command } from './command.js';

export const doctorCommand: Command = {
  usage: 'doctor [options]',
  description: 'List the compilers and GPUs that were found, and what verify can do with them.',
  flags: { format: { choices: ['text', 'json'], help: 'the form of the list (default: text)' } },
  async run(args) {
    const tools = await findAllTools();
    const cache = cachePath();
    const isJson = args.string('format') === 'json';
    process.stdout.write(
      isJson ? `${JSON.stringify({ tools, cache }, undefined, 2)}\n` : formatTools(tools, cache),
    );
    return 0;
  },
};
