function results = nearpath(Y, varargin)
%NEARPATH Finds the propagation paths in one channel sounding, or in many.
%   R = NEARPATH(Y, F, POSITIONS) takes complex elements x frequencies, the frequencies in Hz, and elements x 3 positions
%   in metres. R is a struct as in a .mat result: R.azimuthDeg, R.delayNs, R.gain and so on, strongest path first.
%   F and POSITIONS may be text, such as '28GHz:30GHz' and 'uca:720,0.5', or [] if they are not needed. Y may be a
%   file's name.
%
%   R = NEARPATH(Y, F, POSITIONS, NAME, VALUE, ...) takes any flag of `nearpath estimate`, and any further array of the
%   sounding:
%
%       r = nearpath(Y, f, positions, 'maxPaths', 3, 'azimuth', [-60 60], 'withResidual', true, 'out', 'report.html');
%       r = nearpath(Y, f, positions, 'txPositions', tx, 'pattern', struct('Etheta', Et, 'Ephi', Ep, ...));
%
%   R = NEARPATH({Y1, Y2, ...}, ...) gives a struct array, and is far faster than a loop. Any other argument may then be
%   a cell array with a value for each sounding. A sounding that fails gets a warning, and its message in R(i).error.
%
%   Wrong input is the error nearpath:input, and any other failure nearpath:failed. The environment variable NEARPATH
%   may hold the command to run.

if nargin < 1
  error('nearpath:input', 'Give a sounding: nearpath(Y, f, positions).');
end
[names, values] = named_arguments(Y, varargin);
is_many = iscell(Y);
if is_many && isempty(Y)
  results = reshape(struct('error', {}), size(Y));
  return
end

folder = tempname;
mkdir(folder);
cleanup = onCleanup(@() remove_folder(folder));
count = write_requests(folder, names, values);
status = run_command(folder);
% Octave leaves Ctrl-C to the command, whose end must then stop the caller's script too.
if any(status == [2, 130])
  error('nearpath:failed', 'The nearpath command was stopped.');
end

results = struct([]);
failures = struct('identifier', {}, 'message', {});
for i = 1:count
  [result, failure] = read_reply(folder, i, status, is_many);
  failures = [failures, failure]; %#ok<AGROW>
  for field = fieldnames(result)'
    results(i).(field{1}) = result.(field{1});
  end
end
if numel(failures) == count
  error(failures(1).identifier, '%s', failures(1).message);
end
for failure = failures
  warning(failure.identifier, '%s', failure.message);
end
if is_many
  results = reshape(results, size(Y));
end
end

function remove_folder(folder)
if is_octave()
  confirm_recursive_rmdir(false, 'local');
end
[~] = rmdir(folder, 's');
end
