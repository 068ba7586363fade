#!/usr/bin/env node
import { loadCommand, spareCompiler } from './bundle.ts';

const command = loadCommand(new URL('.', import.meta.url));
// The bytecode is refused once a flag has changed, so it is loaded first.
spareCompiler({ hasCoreToSpare: process.argv[2] !== 'batch-job' });
await command.main();
