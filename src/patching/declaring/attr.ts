import { RemasterError } from '../../model/errors';
import { OUTCOMES } from '../mocks/MockTree';

export const KEYWORDS = [...OUTCOMES, 'value'] as const;

export function parseAttr(where: string, attr: string): string[] {
  const steps = attr.split('.');
  const problem = steps.map((step, index) => problemOf(step, index === steps.length - 1)).find(Boolean);
  if (!problem) return steps;
  throw new RemasterError(
    `${where}: the attr "${attr}" ${problem}.\nA step is the name of a property or one of ${KEYWORDS.join(', ')}, ` +
      "as in 'returnValue.low.sideEffect'.",
  );
}

function problemOf(step: string, isLast: boolean): string | undefined {
  if (step === '') return 'has an empty step';
  if (step === '__proto__' || step === 'mock') return `has the step "${step}", which a mock needs for itself`;
  if (!isLast && (step === 'sideEffect' || step === 'value')) return `goes on after "${step}", which must come last`;
  // Python's spelling or Jest's method would quietly become a property that nobody reads.
  const bare = step.replace(/^mock|_/g, '').toLowerCase();
  const meant = OUTCOMES.find((outcome) => outcome !== step && outcome.toLowerCase() === bare);
  return meant && `has the step "${step}". Write "${meant}"`;
}
