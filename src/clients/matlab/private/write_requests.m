function count = write_requests(folder, names, values)
% Writes a request for each sounding. Arguments are sorted by their type alone: the command knows what each name means.

count = 1;
if iscell(values{1})
  count = numel(values{1});
end
lines = cell(1, count);
for i = 1:count
  own = values;
  for k = find(cellfun(@iscell, values))
    own{k} = values{k}{i};
  end
  [request, files] = request_of(names, own);
  for k = 1:numel(files)
    contents = files{k}; %#ok<NASGU>
    save(fullfile(folder, sprintf('%d-%d.mat', i, k)), '-v6', '-struct', 'contents');
  end
  lines{i} = jsonencode(request);
end
file = fopen(fullfile(folder, 'requests'), 'w');
fwrite(file, unicode2native(sprintf('%s\n', lines{:}), 'UTF-8'));
fclose(file);
end

function [request, files] = request_of(names, values)
request = struct('format', 1, 'folder', pwd, 'texts', {{}}, 'files', {{struct('name', '')}});
% The mark of a native sounding also keeps this file from being empty.
files = {struct('nearpathSounding', 1)};
for k = 1:numel(names)
  [name, value] = deal(names{k}, values{k});
  if isstring(value) && isscalar(value)
    value = char(value);
  end
  is_text = ischar(value) && size(value, 1) <= 1;
  if k == 1 && is_text
    request.input = value;
  elseif isnumeric(value) && ~isempty(value)
    if isfield(files{1}, name)
      error('nearpath:input', '%s is given twice.', name);
    end
    files{1}.(name) = plain(value);
  elseif k > 1 && (is_text || (islogical(value) && isscalar(value)))
    request.texts{end + 1} = {name, value};
  elseif k > 1 && isstruct(value) && isscalar(value) && numel(fieldnames(value)) > 0
    request.files{end + 1} = struct('name', name);
    files{end + 1} = value; %#ok<AGROW>
  elseif k == 1 || ~isempty(value)
    error('nearpath:input', '%s cannot be a %s array of size %s.', name, class(value), mat2str(size(value)));
  end
end
end

function value = plain(value)
if isa(value, 'gpuArray')
  value = gather(value);
end
if issparse(value)
  value = full(value);
end
end
