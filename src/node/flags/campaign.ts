// The flags of a campaign, and which commands' flags go with a batch's folder.
import { type Command, Option } from 'commander';
import { InputError } from '../../errors.ts';
import { wasTyped } from './options.ts';

const CAMPAIGN_FLAGS = [
  ['--distances <file>', "a table of each sounding's name, distance and line-of-sight label"],
  [
    '--scenario <name>',
    'of 3GPP TR 38.901: office (default), factory-sl, factory-dl, factory-sh, factory-dh, umi or uma',
  ],
  ['--hall <LxWxH>', "a factory's size in metres (default 120x60x10)"],
  ['--antenna-gain <dB>', 'the gains of both antennas together, to add to the path loss (default 0)'],
] as const;

export function addCampaignOptions(command: Command): Command {
  for (const [flags, help] of CAMPAIGN_FLAGS) command.addOption(new Option(flags, help).helpGroup('Campaign:'));
  return command;
}

/** Throws if a flag was typed that the command would pass over: a campaign's for one result, or the other way round. */
export function checkCampaignFlags(command: Command, isCampaign: boolean): void {
  const typed = command.options.filter((option) => wasTyped(command, option.attributeName()));
  const isCampaigns = ({ flags }: Option): boolean => CAMPAIGN_FLAGS.some(([own]) => own === flags);
  const isForBoth = ({ long = '', helpGroupHeading = '' }: Option): boolean =>
    ['--out', '--name', '--quiet', '--setup', '--dynamic-range'].includes(long) ||
    ['Clusters:', 'Layout:'].includes(helpGroupHeading);
  const idle = typed.find((option) => !isForBoth(option) && isCampaigns(option) !== isCampaign);
  if (idle)
    throw new InputError(
      `${idle.long} is for ${isCampaign ? "one result, not a batch's folder" : "a batch's folder, not one result"}.`,
    );
  if (isCampaign && command.args.length > 1) {
    throw new InputError("A campaign is one batch's folder. To pool soundings, give their batches the same --out.");
  }
}
