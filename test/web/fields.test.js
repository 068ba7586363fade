import { expect, test } from 'vitest';
import { READ_FLAGS } from '../../src/io/options.ts';
import { FILE_GROUPS } from '../../src/web/form/specs.ts';

test('the form has one field for each flag of reading, at both ends', () => {
  const keys = FILE_GROUPS.flatMap(({ fields }) => fields.map(({ key }) => key));
  expect(keys).toEqual(expect.arrayContaining(['boresight', 'txBoresight']));
  expect(READ_FLAGS.filter((flag) => keys.filter((key) => key === flag.key).length !== 1)).toEqual([]);
});
