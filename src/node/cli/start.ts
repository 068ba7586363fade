#!/usr/bin/env node
import { loadCommand } from './bundle.ts';

await loadCommand(new URL('.', import.meta.url)).main();
