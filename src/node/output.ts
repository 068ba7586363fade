import type { Command } from 'commander';
import type { Estimate } from '../estimate/types.ts';
import type { Sounding } from '../model/sounding.ts';
export interface OutputOptions { readonly withChannel?: boolean; readonly withResidual?: boolean; readonly room?: string }
export function addOutputOptions(command: Command): Command { return command; }
export function checkOutputs(_paths: readonly string[], _options: OutputOptions = {}, _inputs: readonly string[] = []): void {}
export async function writeOutputs(_paths: readonly string[], _estimate: Estimate, _sounding: Sounding | undefined, _options: OutputOptions = {}): Promise<void> { throw new Error('not written yet'); }
export async function loadResult(_path: string): Promise<Estimate> { throw new Error('not written yet'); }
