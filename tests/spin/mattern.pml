/* kernel/time_warp/gvt/mattern.cpp, with a lookahead of 1. FAN_OUT 1 makes the tree a chain, so
 * that three partitions include an inner node. FAULT plants an error that the check must find. */
#include "partition.pml"

#ifndef FAN_OUT
#define FAN_OUT 4
#endif
#define PARENT ((_pid - 1) / FAN_OUT)
#define FIRST_CHILD MIN(_pid * FAN_OUT + 1, N)
#define END_CHILD MIN(FIRST_CHILD + FAN_OUT, N)

mtype = {Event, Poll, Report, Result, Request};
/* Event: key, colour. Poll, Request: round. Report: GVT, safe bound, in transit. Result: the same. */
chan link[N * N] = [SENDS + 3] of {mtype, byte, byte, byte};

byte on_the_way[4]; /* the true count of each colour, which no partition may read */
bool must_close;    /* this poll began with nothing of the old colour on the way */

inline tell_children(kind, first, second) {
  for (other : FIRST_CHILD .. END_CHILD - 1) { LINK(_pid, other) ! kind, first, second, 0 }
}

inline poll(new_round) {
  if
  :: new_round != round ->
     round = new_round;
     in_transit[(round + 2) % 4] = 0;
     earliest_sent = NEVER;
     requested = false
  :: else
  fi;
  polled = true;
  reported_minimum = 0;
  awaited = END_CHILD - FIRST_CHILD;
  tell_children(Poll, round, 0)
}

inline add(its_gvt, its_safe, count) {
  least_gvt = MIN(least_gvt, its_gvt);
  least_safe = MIN(least_safe, its_safe);
  sum = (sum + count) & 255
}

inline conclude(new_gvt, new_safe) {
  assert(new_gvt >= gvt[_pid]);
  gvt[_pid] = new_gvt;
  safe = MAX(safe, new_safe);
  reported_minimum = 0;
  tell_children(Result, new_gvt, new_safe)
}

inline request() {
  if
  :: !requested && _pid != 0 -> LINK(_pid, PARENT) ! Request, round, 0, 0
  :: else
  fi;
  requested = true
}

inline report() {
#if FAULT == 1 /* forgets the new-colour messages */
  earliest_sent = NEVER;
#endif
  reported = MIN(LOCAL, earliest_sent);
  b = MIN(LOCAL + 1, earliest_sent);
  c = in_transit[(round + 3) % 4];
  add(reported, b, c);
  polled = false;
#if FAULT == 2 /* does not wait for the old colour */
  sum = 0;
#endif
  if
  :: _pid != 0 -> reported_minimum = LOCAL; LINK(_pid, PARENT) ! Report, least_gvt, least_safe, sum
  :: _pid == 0 && sum == 0 -> must_close = false; conclude(least_gvt, least_safe)
  :: else -> assert(!must_close); must_close = on_the_way[(round + 3) % 4] == 0; poll(round)
  fi;
  least_gvt = NEVER; least_safe = NEVER; sum = 0
}

inline hear(from) {
  LINK(from, _pid) ? kind, key, b, c;
  if
  :: kind == Event ->
     assert(key >= gvt[0] && key >= safe);
     pending[_pid] = pending[_pid] | 1 << key;
     in_transit[b] = (in_transit[b] + 255) & 255;
     on_the_way[b]--
  :: kind == Poll -> poll(key)
  :: kind == Report -> add(key, b, c); awaited--
  :: kind == Result -> conclude(key, b)
  :: kind == Request && key == round -> request()
  :: else
  fi
}

#define TIDY kind = 0; key = 0; b = 0; c = 0; other = 0
#define RUNNING (gvt[_pid] != NEVER)
#if FAULT == 3 /* retreats below the minimum that it has reported */
#define MAY_RETREAT true
#else
#define MAY_RETREAT (reported_minimum <= gvt[_pid])
#endif
#if FAULT == 4 /* only the root ever asks for a round */
#define MAY_ASK (_pid == 0)
#else
#define MAY_ASK (_pid == 0 || !polled)
#endif

active [N] proctype partition() {
  byte round, awaited, sum, reported, reported_minimum, safe;
  byte in_transit[4]; /* modulo 256 */
  byte earliest_sent = NEVER, least_gvt = NEVER, least_safe = NEVER;
  bool polled, requested;
  byte kind, key, b, c, other;

  do
  :: d_step { !started -> started = true; pending[_pid] = 2 }
  :: d_step { RUNNING && nempty(LINK((_pid + 1) % N, _pid)) -> hear((_pid + 1) % N); TIDY }
  :: d_step { RUNNING && nempty(LINK((_pid + 2) % N, _pid)) -> hear((_pid + 2) % N); TIDY }
  :: d_step { LOCAL != NEVER -> execute() }
  :: atomic {
       sends > 0 && LOCAL < LAST ->
       choose_send();
       LINK(_pid, other) ! Event, key, round, 0;
       in_transit[round] = (in_transit[round] + 1) & 255;
       on_the_way[round]++;
       earliest_sent = MIN(earliest_sent, key);
       TIDY
     }
  :: atomic {
       started && !calm && retreats > 0 && MAY_RETREAT && gvt[_pid] < LAST && safe <= LAST ->
       retreats--; b = (safe > gvt[_pid] -> safe - 1 : gvt[_pid]); choose_key_above(b);
       pending[_pid] = pending[_pid] | 1 << key;
       TIDY
     }
  :: d_step { RUNNING && polled && awaited == 0 -> report(); TIDY }
  :: d_step { started && RUNNING && !requested && LOCAL > reported && MAY_ASK -> request() }
  :: d_step { RUNNING && _pid == 0 && requested && !polled -> b = (round + 1) % 4; poll(b); TIDY }
  :: d_step { !calm && retreats > 0 -> calm = true; retreats = 0 }
  :: atomic { timeout -> assert(!RUNNING); break }
  od
}
