import '../../sandbox/supported-node.ts';

export type { AuditCall, AuditStep } from './audit-acts.ts';
export type { AuditWorld } from './audit-stage.ts';
export { auditModule, type AuditFailure, type AuditOptions, type AuditReport } from './audit.ts';
export { authorityOf, type Authority } from './authority.ts';
export { HOSTILE_MODULES, runHostileModules, type HostileOptions, type Verdict } from './hostile-modules.ts';
export type { HostileModule } from './hostile/program.ts';
export { RawGuest, type RawHost, type RawScript } from './raw-guest.ts';
