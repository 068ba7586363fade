import type { Tensor } from './tensor.ts';

/** One entry of a file of named arrays. Its values are decoded only when they are asked for. */
export interface Variable {
  /** With its parents: `data.fp`, `runs(2).H`, `sweeps{3}` or `group/name`. */
  readonly name: string;
  readonly shape: readonly number[];
  /** 'real' and 'complex' can be read. Anything else says what it is instead. */
  readonly type: string;
  /** As an attribute of the variable states it. */
  readonly unit?: string;
  /** The axis of time, where the format fixes it. */
  readonly timeAxis?: number;
  readonly read?: () => Tensor;
  /** The same, with the values left in a file that can be read in parts. */
  readonly open?: () => Tensor;
  readonly text?: () => string;
}

/** One number that a file states about its data. */
export interface Attribute {
  /** With the dataset or group that it belongs to: `run/cir/sample_rate`. */
  readonly name: string;
  readonly value: number;
  readonly unit?: string;
}

/** A MAT, NumPy, HDF5 or WAV file. */
export interface VariableFile {
  readonly kind: 'variables';
  readonly name: string;
  readonly format: string;
  readonly variables: readonly Variable[];
  readonly attributes?: readonly Attribute[];
}

export interface Column {
  /** Its heading; empty if the table has none. */
  readonly name: string;
  /** A unit written in its cells, as in '5 mm'. */
  readonly unit?: string;
  readonly re: Float64Array;
  /** Present if any cell is written as a + bi. */
  readonly im?: Float64Array;
}

/** A column that does not hold numbers. */
export interface TextColumn {
  /** Its heading, or 'column 3' if it has none. */
  readonly name: string;
  readonly cells: readonly string[];
}

/** A CSV or text file, or a CITIfile. */
export interface TableFile {
  readonly kind: 'table';
  readonly name: string;
  readonly format: string;
  readonly columns: readonly Column[];
  readonly textColumns: readonly TextColumn[];
  /** The titles and comments above the table. */
  readonly preamble: readonly string[];
  /** Where comments divide the rows into sections, the comment above each. */
  readonly sectionTitles?: readonly string[];
  /** Whether its traces are an instrument's, of which the user chooses one, and not the elements of an array. */
  readonly alternatives?: boolean;
}

/** The S-parameters of a Touchstone file. */
export interface NetworkFile {
  readonly kind: 'network';
  readonly name: string;
  readonly format: string;
  readonly ports: number;
  readonly frequenciesHz: Float64Array;
  readonly notes: readonly string[];
  /** S(to, from) as [re, im] pairs; ports count from 1. */
  readonly trace: (to: number, from: number) => Float64Array;
}

export type Source = VariableFile | TableFile | NetworkFile;

/** Real values with the unit that their file states, if it states one. */
export interface Measured {
  readonly label: string;
  /** The heading or the variable's own name. */
  readonly name?: string;
  readonly values: Float64Array;
  readonly unit?: string;
}

/** What a file states of one end beside the measured values. */
export interface StatedPorts {
  /** What the input calls each element, in their order. */
  readonly labels?: readonly string[];
  /** [element][x, y, z], where the same table gives them. */
  readonly positions?: Measured;
  /** The turntable's angle for each element, where the same table gives it. */
  readonly azimuths?: Measured;
  readonly elevations?: Measured;
  /** In degrees, for each port or for the ports of one element, where the same table gives them. */
  readonly slants?: Measured;
}

/** The measured values of an input, before anything says which axis is which. Its own ports are the receiver's. */
export interface Channel extends StatedPorts {
  /** For messages: 'run.mat: H'. */
  readonly label: string;
  readonly tensor: Tensor;
  /** The axis of frequency or time, where the format fixes it. */
  readonly axis?: number;
  readonly frequencies?: Measured;
  readonly times?: Measured;
  /** When each sweep was taken, where --times names a column of the same table. It has the axes of `tensor` but frequency. */
  readonly sweepTimes?: Omit<Measured, 'values'> & { readonly tensor: Tensor };
  /** The sample rate or time step, where the file states one beside the data. */
  readonly sampling?: Measured;
  /** What the file calls the values, if they are real: a heading, or the variable's own name. */
  readonly heading?: string;
  /** The axes of the transmitter's ports and of the receiver's polarisation, where the format tells them. */
  readonly txAxes?: readonly number[];
  readonly polarisationAxis?: number;
  /** The axis of separate measurements, where the format tells it. */
  readonly snapshotAxis?: number;
  /** Whether each of those has positions of its own. `positions` are then those of the one that the options choose. */
  readonly positionsMove?: boolean;
  /** The flags for axes that named a table's column, and so need no more heed. */
  readonly axisFlagsSpent?: readonly string[];
  readonly transmitter?: StatedPorts;
  /** The variable that was taken, in a file of variables. */
  readonly variable?: string;
  /** The trace that was taken, in a file of traces. */
  readonly trace?: string;
  /** Whether this is Y of a native file, whose units and orientation are fixed. */
  readonly native?: boolean;
  /** Files that a numbered series lacks, with their places in the whole series (from 0). */
  readonly gaps?: readonly { readonly index: number; readonly name: string }[];
}

/** The elements' places, and what is known of how they were given. */
export interface ArrayGeometry {
  readonly label: string;
  readonly positionsM: Float64Array;
  readonly preset?: boolean;
  /** Whether it is the circular preset. */
  readonly ring?: boolean;
  /** Whether each element is a direction of one antenna. */
  readonly scan?: boolean;
  /** The azimuths of a circular preset with no radius. */
  readonly facingDeg?: Float64Array;
  /** A rectangular preset's counts, fastest first. */
  readonly counts?: readonly number[];
  /** Whether metres were taken for want of a stated unit. */
  readonly unitless?: boolean;
}
