import { Validations } from 'aws-cdk-lib';
import type { IConstruct } from 'constructs';

/** Records why a construct departs from rules of cdk-nag's AwsSolutions pack, for any app that runs that pack. */
export function makeExceptions(construct: IConstruct, reasons: Readonly<Record<string, string>>): void {
  for (const [rule, reason] of Object.entries(reasons)) {
    Validations.of(construct).acknowledge({ id: `AwsSolutions-${rule}`, reason });
  }
}
