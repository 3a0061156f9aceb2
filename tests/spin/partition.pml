/* What the models of both GVT algorithms share: partitions with pending events, and channels that
 * keep order but may take any time.
 *
 * An event is just its key, from 1 to LAST. A partition may at any moment execute its earliest
 * event, or send a later one to anybody: that stands for sends and antimessages alike, and for any
 * rollback. It may also retreat, and so put back an event that it had executed.
 *
 * Safe: no event below the highest estimate anywhere, which is partition 0's, is ever executed.
 * Advances: a state in which nothing has to happen, and GVT is short of NEVER, fails an assertion.
 */
#ifndef N
#define N 3 /* or 2 */
#endif
#ifndef SENDS
#define SENDS 2
#endif
#ifndef RETREATS
#define RETREATS 1
#endif
#define LAST 3
#define NEVER 4

#define MIN(a, b) ((a) < (b) -> (a) : (b))
#define MAX(a, b) ((a) > (b) -> (a) : (b))
#define EARLIEST(set) ((set) & 2 -> 1 : ((set) & 4 -> 2 : ((set) & 8 -> 3 : NEVER)))
#define LOCAL EARLIEST(pending[_pid])
#define LINK(from, to) link[(from) * N + (to)]

byte pending[N]; /* a bit for each key */
byte gvt[N];     /* 0 until the first estimate */
byte sends = SENDS;
byte retreats = RETREATS;
bool started; /* the one event that starts everything has been put somewhere */
bool calm; /* from now on nothing optional happens, so that it cannot hide a stall */

inline execute() {
  assert(LOCAL >= gvt[0]);
  pending[_pid] = pending[_pid] & ~(1 << LOCAL)
}

/* Sets `key` to any key above `floor`, which is below LAST. */
inline choose_key_above(floor) {
  if
  :: floor < 1 -> key = 1
  :: floor < 2 -> key = 2
  :: key = 3
  fi
}

/* Sets `other` and `key` for a send. With RELAY there is only ever one event, which each send
 * passes on: that leaves few enough states to follow it through three partitions. */
inline choose_send() {
  sends--;
  if
  :: other = (_pid + 1) % N
  :: N > 2 -> other = (_pid + 2) % N
  fi;
#ifdef RELAY
  key = LOCAL + 1;
  execute()
#else
  choose_key_above(LOCAL)
#endif
}
