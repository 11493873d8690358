import type { Inputs } from './Inputs';
import type { Place } from './Place';
import type { Realm } from './Realm';

/** What discovery and the helpers need. They also work under another environment. */
export interface Surroundings {
  realm: Realm;
  place: Place;
  inputs: Inputs;
}
