import { expect, test } from 'vitest';
import { READ_FLAGS } from '../../src/io/options.ts';
import { FILE_GROUPS } from '../../src/web/form/specs.ts';
import { dynamicRangeOf, settingsOf } from '../../src/web/settings.ts';

test('the form has one field for each flag of reading, at both ends', () => {
  const keys = FILE_GROUPS.flatMap(({ fields }) => fields.map(({ key }) => key));
  expect(keys).toEqual(expect.arrayContaining(['boresight', 'txBoresight']));
  expect(READ_FLAGS.filter((flag) => keys.filter((key) => key === flag.key).length !== 1)).toEqual([]);
});

test.each([
  ['azimuth', '60:-60'],
  ['txElevation', '0:120'],
  ['distance', '0:3'],
  ['falseAlarmRate', '2'],
  ['paths', '5000'],
  ['model', 'spherical'],
  ['dynamicRange', '-3'],
])('a wrong %s is an error of its own field', (key, text) => {
  const flags = { method: 'sage', delay: '0:20', [key]: text };
  expect(() => [settingsOf(flags), dynamicRangeOf(flags)]).toThrow(expect.objectContaining({ key }));
});
