import { MouseSensor, TouchSensor, useSensor, useSensors } from '@dnd-kit/core';

// Rows, lists and the calendar share these settings, so that a drag begins alike on every page.

/** A press that moves less than this is no drag. */
export const STILL_PX = 8;
const MOUSE = { activationConstraint: { distance: STILL_PX } };
const TOUCH = { activationConstraint: { delay: 300, tolerance: STILL_PX } };

// The library's own announcements would read out ids.
const silent = (): undefined => undefined;
export const SILENT = {
  announcements: { onDragStart: silent, onDragOver: silent, onDragEnd: silent, onDragCancel: silent },
  restoreFocus: false,
};

export function useDragSensors(): ReturnType<typeof useSensors> {
  return useSensors(useSensor(MouseSensor, MOUSE), useSensor(TouchSensor, TOUCH));
}
