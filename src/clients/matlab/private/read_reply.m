function [result, failure] = read_reply(folder, i, status, is_many)
% Gives sounding i's result, and shows its warnings. FAILURE is empty, or an error's identifier and message.

path = fullfile(folder, sprintf('%d', i));
file = fopen([path '.json'], 'r');
if file >= 0
  text = native2unicode(fread(file, [1 Inf], '*uint8'), 'UTF-8');
  fclose(file);
  reply = jsondecode(text);
else
  reply.isInput = false;
  reply.error = sprintf('The nearpath command ended with status %d before it answered.', status);
  if any(status == [126, 127, 9009])
    reply.error = ['The nearpath command cannot be started. Install Node, or name the command: ' ...
                   'setenv(''NEARPATH'', ''/path/to/node /path/to/nearpath/dist/cli.js'').'];
  end
end

prefix = '';
if is_many
  prefix = sprintf('Sounding %d: ', i);
end
failure = struct('identifier', {}, 'message', {});
if isfield(reply, 'error')
  identifiers = {'nearpath:failed', 'nearpath:input'};
  failure = struct('identifier', identifiers{1 + reply.isInput}, 'message', [prefix reply.error]);
  result = struct('error', reply.error);
  return
end

result = load([path '.mat']);
result.notes = [cell(0, 1); reply.notes];
result.table = reply.table;
if is_many
  result.error = '';
end
backtrace = warning('off', 'backtrace');
restore = onCleanup(@() warning(backtrace.state, 'backtrace'));
for k = 1:numel(reply.warnings)
  warning('nearpath:sounding', '%s%s', prefix, reply.warnings{k});
end
end
