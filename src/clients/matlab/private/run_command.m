function status = run_command(folder)
% Has the command answer the requests in the folder, and gives its exit status.

command = [find_command() ' answer ' quoted(folder)];
if ~ispc
  % The command ends if the process of this number is killed.
  command = ['env NEARPATH_CALLER=' int2str(process_number()) ' ' system_libraries() command];
end
status = system(command);
end

function command = find_command()
% NEARPATH, or else the command that this function came with, or else the one on the PATH.
command = strtrim(getenv('NEARPATH'));
script = fullfile(fileparts(mfilename('fullpath')), '..', '..', '..', '..', 'dist', 'cli.js');
if isfile(command)
  command = quoted(command);
elseif isempty(command) && isfile(script)
  command = ['node ' quoted(script)];
elseif isempty(command)
  command = 'nearpath';
end
end

function number = process_number()
if is_octave()
  number = getpid();
else
  number = feature('getpid');
end
end

function setting = system_libraries()
% MATLAB puts its own C++ library first, which is too old for Node.
setting = '';
folders = strsplit(getenv('LD_LIBRARY_PATH'), ':');
is_own = strncmp(folders, matlabroot, numel(matlabroot));
if ~is_octave() && any(is_own)
  setting = ['LD_LIBRARY_PATH=' quoted(strjoin(folders(~is_own), ':')) ' '];
end
end

function word = quoted(text)
if ispc
  word = ['"' text '"'];
else
  word = ['''' strrep(text, '''', '''\''''') ''''];
end
end
