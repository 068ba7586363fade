import type { Command } from 'commander';
import type { LoadedSounding, ReadOptions, Snapshots } from '../io/read.ts';
export function addInputOptions(command: Command): Command { return command; }
export async function loadSounding(_path: string, _options: ReadOptions): Promise<LoadedSounding> { throw new Error('not written yet'); }
export async function loadSnapshots(_path: string, _options: ReadOptions): Promise<Snapshots> { throw new Error('not written yet'); }
export function sideFiles(_options: ReadOptions): string[] { return []; }
export function inputPaths(path: string): string[] { return [path]; }
export function withAbsolutePaths(options: ReadOptions): ReadOptions { return options; }
