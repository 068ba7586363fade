import { Option } from 'commander';

export const jobsOption = (usual = 'as the cores and the memory allow'): Option =>
  new Option('-j, --jobs <n>', `soundings to estimate at once, each in a process (default: ${usual})`);
