import { expect, test } from "vitest";
import { anglesOfPose, compose, poseFromAngles, turnBetween } from "../../../ambisonics/rotation/pose.ts";
import { forwardOnBoard, headPose, yawIsReversed } from "../../../main/tracker/calibration.ts";
import { anyAngles, between, forAll } from "../../support/property.ts";

const PLAIN = { forward: null, invertYaw: false, invertPitch: false, invertRoll: false, yawOnly: false };

/** What a board reports that sits at `mounting` on a head, in a room whose front is at `heading`. */
const boardOn = (mounting, heading) => (head) =>
  compose(poseFromAngles({ yaw: heading }), compose(poseFromAngles(head), poseFromAngles(mounting)));
const expectPose = (pose, angles) => expect(turnBetween(pose, poseFromAngles(angles))).toBeLessThan(1e-4);

test("a turn about the vertical is pure yaw, however the board sits", () =>
  forAll([anyAngles, between(-180, 180), between(-180, 180)], (mounting, heading, yaw) => {
    for (const board of [boardOn(mounting, heading), boardOn({ ...mounting, pitch: 90 }, heading)])
      expectPose(headPose(board({ yaw }), board({}), PLAIN), { yaw });
  }));

test("a board that points forward follows all three axes, however it is tilted or rolled", () =>
  forAll([between(-70, 70), between(-180, 180), between(-180, 180), anyAngles], (pitch, roll, heading, head) => {
    const board = boardOn({ pitch, roll }, heading);
    expectPose(headPose(board(head), board({}), PLAIN), head);
  }));

test("three poses find any mounting", () =>
  forAll([anyAngles, between(-180, 180), anyAngles], (mounting, heading, head) => {
    const board = boardOn(mounting, heading);
    expect(yawIsReversed(board({}), board({ yaw: 60 }))).toBe(false);
    const forward = forwardOnBoard(board({}), board({ pitch: 30 }));
    expectPose(headPose(board(head), board({}), { ...PLAIN, forward }), head);
  }));

test("the guide notices a reversed yaw, and refuses poses that tell nothing", () => {
  const board = boardOn({ roll: 80 }, 10);
  expect(yawIsReversed(board({}), board({ yaw: -60 }))).toBe(true);
  expect(() => yawIsReversed(board({}), board({ yaw: 4 }))).toThrow(/turned by 4°/);
  expect(() => yawIsReversed(board({}), board({ pitch: 40 }))).toThrow(/more a nod/);
  expect(() => forwardOnBoard(board({}), board({ yaw: 60, pitch: 10 }))).toThrow(/more a turn/);
});

test.each([
  [{ invertYaw: true }, [-30, 20, 10]],
  [{ invertPitch: true }, [30, -20, 10]],
  [{ invertRoll: true }, [30, 20, -10]],
  [{ yawOnly: true }, [30, 0, 0]],
])("%o changes just that", (options, expected) => {
  const pose = headPose(poseFromAngles({ yaw: 30, pitch: 20, roll: 10 }), poseFromAngles({}), { ...PLAIN, ...options });
  expect(Object.values(anglesOfPose(pose))).toEqual(expected.map((angle) => expect.closeTo(angle, 9)));
});
