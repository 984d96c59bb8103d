/** A step of a scenario failed. */
export class ScenarioError extends Error {
  override readonly name = 'ScenarioError';

  constructor(
    readonly scenario: string,
    readonly step: string,
    readonly reason: string,
  ) {
    super(`Scenario "${scenario}", step "${step}": ${reason}`);
  }
}
