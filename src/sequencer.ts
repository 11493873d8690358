import { RemasterSequencer } from './jest/sequencer/RemasterSequencer';
import type { Untyped } from './model/options';

/** What Jest calls. Its own types for the arguments lie in packages that a project need not have in reach. */
interface Sequencer {
  shard(tests: Untyped[], options: { shardIndex: number; shardCount: number }): Promise<Untyped[]>;
  sort(tests: Untyped[]): Promise<Untyped[]>;
  allFailedTests(tests: Untyped[]): Promise<Untyped[]>;
  cacheResults(tests: Untyped[], results: Untyped): void;
}

/** The sequencer, for `testSequencer: 'jest-remaster/sequencer'`. */
const Sequencer: new (options?: Untyped) => Sequencer = RemasterSequencer;
export default Sequencer;
