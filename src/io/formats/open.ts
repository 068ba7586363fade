import { InputError } from '../../errors.ts';
import { checkLimit } from '../limits.ts';
import { damaged } from '../messages.ts';
import type { InputFile } from '../options.ts';
import type { Source } from '../source.ts';
import { hasMark, partsOf } from './binary.ts';
import { isMat4, readMat4 } from './mat4.ts';
import { isNpy, npyVariables } from './npy.ts';
import { refuseByFirstBytes, refuseByFirstLines } from './other-formats.ts';
import { isWav, readWav } from './wav.ts';
import { isZip, openZip } from './zip.ts';

/** A file that was parsed already, and perhaps changed since. Its bytes are not read again. */
export interface ParsedFile extends InputFile {
  readonly source: Source;
}

/** Where an HDF5 file may have its mark. */
const HDF5_PLACES = [0, 512, 1024, 2048, 4096];

/** Parses one file, whose format is told by its content. The larger readers are loaded only when they are needed. */
export async function openSource(file: InputFile | ParsedFile): Promise<Source> {
  if ('source' in file) return file.source;
  // A file of a folder is read anew whenever its bytes are asked for.
  return parse(file.parts ? file : { ...file });
}

async function parse(file: InputFile): Promise<Source> {
  const [{ name }, { size, read }] = [file, partsOf(file)];
  if (!file.parts) checkLimit('fileBytes', size, name);
  if (size === 0) throw new InputError(`${name} is empty.`);
  const head = read(0, 2 * HDF5_PLACES[HDF5_PLACES.length - 1]);
  if (isZip(head)) return openNpz(file);
  if (isNpy(head)) {
    const member = {
      size,
      parts: file.parts,
      head: (count: number) => read(0, count),
      get bytes() {
        return file.bytes;
      },
    };
    return { kind: 'variables', name, format: 'NumPy .npy', variables: npyVariables('array', member, name) };
  }
  if (HDF5_PLACES.some((at) => hasMark(head, '\x89HDF\r\n\x1a\n', at))) {
    return (await import('./hdf5.ts')).readHdf5(file, hasMark(head, 'MATLAB'));
  }
  const { bytes } = file;
  if (hasMark(bytes, '\x00\x01IM', 124) || hasMark(bytes, '\x01\x00MI', 124)) {
    return (await import('./mat5.ts')).readMat5(file);
  }
  if (isMat4(bytes)) return readMat4(file);
  if (isWav(bytes)) return readWav(file);
  refuseByFirstBytes(file);
  const promised = /\.(mat|npy|npz|h5|hdf5)$/i.exec(name)?.[0];
  if (promised && hasMark(bytes, 'MATLAB')) throw damaged(name, 'it ends within its header');
  // MATLAB's save -ascii writes text under the name .mat.
  if (promised && !(/mat/i.test(promised) && /^[\s\d.eE+-]+$/.test(String.fromCharCode(...bytes.subarray(0, 64))))) {
    refuseByFirstLines(name, new TextDecoder().decode(bytes.subarray(0, 200)));
    throw damaged(name, `it does not begin as a ${promised} file does`);
  }
  return (await import('./text-file.ts')).readTextFile(file);
}

async function openNpz(file: InputFile): Promise<Source> {
  const members = await openZip(file);
  if (members.some(({ name }) => name === '[Content_Types].xml' || name === 'content.xml')) {
    throw new InputError(`${file.name} is a spreadsheet workbook. Save the sheet as CSV.`);
  }
  const arrays = members.filter(({ name }) => name.endsWith('.npy'));
  if (members.some(({ name }) => name.endsWith('/data.pkl')))
    throw new InputError(`${file.name} is a PyTorch file. Save its arrays with np.savez.`);
  if (arrays.length === 0) throw new InputError(`${file.name} holds no NumPy array.`);
  const variables = arrays.flatMap((member) => npyVariables(member.name.slice(0, -4), member, file.name));
  return { kind: 'variables', name: file.name, format: 'NumPy .npz', variables };
}
