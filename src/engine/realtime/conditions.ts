/** One period's value of each profile column, per unit. */
export type Conditions = Record<string, number>;
