import type { Command } from 'commander';
import { addBackendOptions } from '../../flags/options.ts';

const HELP = `
The scene is a basement like the paper's, seen by 720 elements at 750 frequencies.

Examples:
  nearpath demo
  nearpath demo olos --backend webgpu`;

export function addDemoCommand(program: Command): void {
  const command = program
    .command('demo')
    .description('estimate a built-in scene, and show the paths beside its truth')
    .argument('[scene]', 'los (default) or olos');
  addBackendOptions(command)
    .addHelpText('after', HELP)
    .action(async (scene, options) => (await import('../demo.ts')).runDemo(scene ?? 'los', options));
}
