/* kernel/time_warp/gvt/pgvt.cpp. The forecast GVT + K * delta is left open: a partition must report
 * once GVT has reached its last report, and may do so at any time before. FAULT plants an error
 * that the check must find. */
#include "partition.pml"

mtype = {Event, Acknowledgement, Report, ReportAcknowledgement, Broadcast};
chan link[N * N] = [SENDS + 5] of {mtype, byte};

byte report_of[N]; /* the manager's table */

#define NONE 255
#define UNACKNOWLEDGED (unacknowledged[2] -> 2 : (unacknowledged[3] -> 3 : NEVER))
/* While it waits to retreat, a partition gives GVT as its earliest event. */
#define CLAIMED (waits_to_retreat -> gvt[_pid] : LOCAL)
#if FAULT == 1 /* forgets the messages in transit */
#define MINIMUM CLAIMED
#else
#define MINIMUM MIN(CLAIMED, UNACKNOWLEDGED)
#endif
#define VOUCHED (under_way == NONE -> acknowledged : MAX(acknowledged, under_way))
#if FAULT == 2 /* acknowledges before the manager knows of the setback */
#define MAY_ACKNOWLEDGE true
#else
#define MAY_ACKNOWLEDGE (VOUCHED <= MINIMUM)
#endif
#if FAULT == 3 /* retreats below the minimum that it has reported */
#define MAY_RETREAT true
#else
#define MAY_RETREAT (VOUCHED <= gvt[_pid])
#endif
#if FAULT == 4 /* tests the present minimum, not the last report */
#define GVT_IS_NEAR (gvt[_pid] >= MINIMUM || acknowledged == 0)
#else
#define GVT_IS_NEAR (gvt[_pid] >= acknowledged)
#endif

inline manage(from, minimum) {
  report_of[from] = minimum;
  key = NEVER;
  for (other : 0 .. N - 1) { key = MIN(key, report_of[other]) }
  if
  :: key > gvt[0] ->
     gvt[0] = key;
     for (other : 1 .. N - 1) { LINK(0, other) ! Broadcast, key }
  :: else
  fi
}

inline report() {
  if
  :: _pid == 0 -> acknowledged = MINIMUM; manage(0, acknowledged)
  :: else -> under_way = MINIMUM; LINK(_pid, 0) ! Report, under_way
  fi
}

inline hear(from) {
  LINK(from, _pid) ? kind, key;
  if
  :: kind == Event ->
     assert(key >= gvt[0]);
     pending[_pid] = pending[_pid] | 1 << key;
     to_acknowledge ! from, key
  :: kind == Acknowledgement -> unacknowledged[key]--
  :: kind == Report -> manage(from, key); LINK(0, from) ! ReportAcknowledgement, 0
  :: kind == ReportAcknowledgement -> acknowledged = under_way; under_way = NONE
  :: kind == Broadcast -> assert(key > gvt[_pid]); gvt[_pid] = key
  fi
}

#define TIDY kind = 0; key = 0; other = 0
#define RUNNING (gvt[_pid] != NEVER)

active [N] proctype partition() {
  byte acknowledged, under_way = NONE;
  byte unacknowledged[NEVER]; /* how many of each key */
  chan to_acknowledge = [SENDS] of {byte, byte};
  bool waits_to_retreat;
  byte kind, key, other;

  do
  :: d_step { !started -> started = true; pending[_pid] = 2 }
  :: d_step { RUNNING && nempty(LINK((_pid + 1) % N, _pid)) -> hear((_pid + 1) % N); TIDY }
  :: d_step { RUNNING && nempty(LINK((_pid + 2) % N, _pid)) -> hear((_pid + 2) % N); TIDY }
  :: d_step { LOCAL != NEVER -> execute() }
  :: atomic {
       sends > 0 && LOCAL < LAST ->
       choose_send();
       LINK(_pid, other) ! Event, key;
       unacknowledged[key]++;
       TIDY
     }
  :: d_step { started && retreats > 0 && gvt[_pid] < LAST -> retreats--; waits_to_retreat = true }
  :: atomic {
       RUNNING && waits_to_retreat && MAY_RETREAT ->
       waits_to_retreat = false;
       if
       :: gvt[_pid] < LAST -> choose_key_above(gvt[_pid]); pending[_pid] = pending[_pid] | 1 << key
       :: else
       fi;
       TIDY
     }
  :: d_step {
       started && RUNNING && under_way == NONE &&
           (MINIMUM < acknowledged || MINIMUM > acknowledged && (GVT_IS_NEAR || !calm)) ->
       report(); TIDY
     }
  :: d_step {
       RUNNING && nempty(to_acknowledge) && MAY_ACKNOWLEDGE ->
       do
       :: to_acknowledge ? other, key -> LINK(_pid, other) ! Acknowledgement, key
       :: empty(to_acknowledge) -> break
       od;
       TIDY
     }
  :: d_step { !calm -> calm = true; retreats = 0 }
  :: atomic { timeout -> assert(!RUNNING); break }
  od
}
