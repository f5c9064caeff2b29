import type { BlockInfo, Context } from '../../store/context.ts';
import { DebugScope, type DebugOptions } from '../trace/scope.ts';
import { Timetable } from './timetable.ts';

/** The scope of one scheduled call. */
export class ScheduledScope extends DebugScope {
  readonly lane: string;

  constructor(block: BlockInfo, debug: DebugOptions, lane: string) {
    super(block, debug, 'transaction', 'scheduled');
    this.lane = lane;
  }
}

/** For a module that is being deployed. */
export function inheritLane(context: Context, module: string): void {
  if (context.scope instanceof ScheduledScope) new Timetable(context).setLane(module, context.scope.lane);
}
