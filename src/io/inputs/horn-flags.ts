/** What a horn sweep's file may leave unsaid, as the text of the flags below. */
export interface HornOptions {
  readonly hornAzimuth?: string;
  readonly hornBeamwidth?: string | number;
}

export const HORN_FLAGS: readonly { readonly key: keyof HornOptions; readonly value: string; readonly help: string }[] =
  [
    {
      key: 'hornAzimuth',
      value: 'spec',
      help: "the horn's first and last azimuth (0:359.5) or a variable, if the input states no azimuths",
    },
    { key: 'hornBeamwidth', value: 'deg', help: "the horn's half-power width, if the file has no beamwidthDeg" },
  ];
