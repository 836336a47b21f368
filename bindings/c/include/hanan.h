/* Hanan: exact and heuristic rectilinear Steiner trees, and a checker for them.
 *
 * Coordinates are integers within +-10^12. Any thread may make any call at any time. A pointer may be NULL
 * where its count is 0. The library keeps no pointer that it is given, and prints nothing.
 */

#ifndef HANAN_H
#define HANAN_H

/* Generated from bindings/c/src by `scripts/test-bindings --renew-header`. */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// In `max_path`, a pin with no limit.
#define HANAN_NO_LIMIT -1

// An obstacle keeps out all wires.
#define HANAN_BLOCKS_ALL 0

// An obstacle keeps out only horizontal wires.
#define HANAN_BLOCKS_HORIZONTAL 1

// An obstacle keeps out only vertical wires.
#define HANAN_BLOCKS_VERTICAL 2

// What a call returns. After any but HANAN_OK, hanan_last_error gives the cause.
typedef enum HananCode {
  HANAN_OK = 0,
  // A pointer is NULL, or a net, a tree or an option is not valid.
  HANAN_BAD_INPUT = 1,
  // The method cannot honour the net's obstacles or limits, or its size.
  HANAN_UNSUPPORTED = 2,
  // Time or memory ran out before a length was proved.
  HANAN_UNDECIDED = 3,
  // A bug in Hanan, or no thread could be started.
  HANAN_INTERNAL = 4,
} HananCode;

// What a method has shown.
typedef enum HananStatus {
  // No tree was found, and nothing is proved.
  HANAN_FAILED = 0,
  // No tree is shorter. Under path limits: none on the Hanan grid, unless `whole_plane` was set.
  HANAN_OPTIMAL = 1,
  // Time or memory ran out. The optimum lies between `lower` and `length`.
  HANAN_BOUNDED = 2,
  // A legal tree, with nothing proved about it.
  HANAN_HEURISTIC = 3,
  // It is proved that there is no legal tree.
  HANAN_INFEASIBLE = 4,
} HananStatus;

// Plain nets in flat arrays. Equal pins are allowed, and a net with none has length 0.
typedef struct HananBatch {
  const int64_t *xs;
  const int64_t *ys;
  // Net i has the pins from `starts[i]` up to `starts[i + 1]`, and `starts[0]` is 0.
  const size_t *starts;
  size_t net_count;
} HananBatch;

// How to solve. Zero is each field's default, and NULL stands for all the defaults.
typedef struct HananOptions {
  // A name that `oracle methods` lists. The default is "exact".
  const char *method;
  // The seconds for each net. The default is no limit.
  double time_limit;
  // The dial of the methods that have one: higher is slower and shorter.
  uint32_t accuracy;
  // The threads of a batch. The default is one for each core.
  uint32_t threads;
  // Under path limits, search all trees with integer coordinates, and not just the Hanan grid.
  bool whole_plane;
  // Room for later fields. Leave it zero.
  uint64_t reserved[8];
} HananOptions;

// A node of a tree. Its edge to its parent stands for any shortest rectilinear path.
typedef struct HananBranch {
  int64_t x;
  int64_t y;
  // Counted from its net's first node. The root is its own parent.
  uint32_t parent;
} HananBranch;

typedef struct HananPoint {
  int64_t x;
  int64_t y;
} HananPoint;

// An open region: a wire may run along its boundary, and a pin may lie on it.
typedef struct HananObstacle {
  // Two opposite corners of a rectangle, or all corners of a simple rectilinear polygon.
  const struct HananPoint *corners;
  size_t corner_count;
  // One of the HANAN_BLOCKS values.
  uint32_t blocks;
} HananObstacle;

// A problem. With the fields after `pin_count` at zero, it is a plain net.
typedef struct HananNet {
  // At least one. Equal pins are allowed.
  const struct HananPoint *pins;
  size_t pin_count;
  // The pin from which paths are measured.
  size_t source;
  // NULL, or for each pin its longest allowed path from the source, or HANAN_NO_LIMIT.
  const int64_t *max_path;
  const struct HananObstacle *obstacles;
  size_t obstacle_count;
  // Whether a wire may not run between two obstacles that touch.
  bool closed_seams;
  // Room for later fields. Leave it zero.
  uint64_t reserved[8];
} HananNet;

typedef struct HananWire {
  struct HananPoint a;
  struct HananPoint b;
} HananWire;

// A fault or a warning.
typedef struct HananFinding {
  // A fault is "open", "cycle", "diagonal", "crosses-obstacle" or "path-too-long".
  // A warning is "dangling" or "overlap".
  const char *kind;
  // A sentence.
  const char *message;
  struct HananPoint at;
} HananFinding;

// What the checker found. The tree is legal if the call gave HANAN_OK and `fault_count` is 0.
typedef struct HananReport {
  // The length, legal or not; -1 if a wire is diagonal, or the call failed.
  int64_t length;
  struct HananFinding *faults;
  size_t fault_count;
  struct HananFinding *warnings;
  size_t warning_count;
  // Room for later fields.
  uint64_t reserved[8];
} HananReport;

// An edge of a topology. It stands for a shortest rectilinear path between two nodes.
typedef struct HananEdge {
  size_t a;
  size_t b;
} HananEdge;

// A drawn tree that has passed the checker, with no overlap and no loose end.
typedef struct HananTree {
  enum HananStatus status;
  // -1 if there is no tree.
  int64_t length;
  // A proved lower bound on the optimum, or 0.
  int64_t lower;
  struct HananWire *wires;
  size_t wire_count;
  // Room for later fields.
  uint64_t reserved[8];
} HananTree;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The library's version, such as "0.1.0".
const char *hanan_version(void);

// Writes each net's length. An exact method gives only proved optima, or else HANAN_UNDECIDED.
enum HananCode hanan_lengths(const struct HananBatch *batch,
                             const struct HananOptions *options,
                             int64_t *lengths);

// The nodes in the tree of a net of d pins: 2d - 2, or d if that is more.
size_t hanan_branch_count(size_t pins);

// Writes each net's length, and the trees one after another, each with its pins first and in their order.
// `branch_count` is the sum of hanan_branch_count over the nets. The method is "flute", which is the default
// here, or "refined". Both are optimal to 9 pins, and take no time limit.
enum HananCode hanan_topologies(const struct HananBatch *batch,
                                const struct HananOptions *options,
                                int64_t *lengths,
                                struct HananBranch *branches,
                                size_t branch_count);

// Checks drawn wires. Those that touch or cross are joined, and the length is that of their union.
// Whatever it returns, `report` may then be given to hanan_report_free.
enum HananCode hanan_check_wires(const struct HananNet *net,
                                 const struct HananWire *wires,
                                 size_t wire_count,
                                 struct HananReport *report);

// Checks a topology, as FLUTE gives. Edges that cross do not join, and one from a node to itself is dropped.
// Whatever it returns, `report` may then be given to hanan_report_free.
enum HananCode hanan_check_topology(const struct HananNet *net,
                                    const struct HananPoint *nodes,
                                    size_t node_count,
                                    const struct HananEdge *edges,
                                    size_t edge_count,
                                    struct HananReport *report);

// Frees the findings and empties the report, so a second call is harmless. `report` may be NULL.
void hanan_report_free(struct HananReport *report);

// The cause of this thread's last error, or "". It stays valid until this thread's next error.
const char *hanan_last_error(void);

// Builds a tree. A time-out and an infeasible net are no errors, so read `tree->status`.
// Whatever it returns, `tree` may then be given to hanan_tree_free.
enum HananCode hanan_solve(const struct HananNet *net,
                           const struct HananOptions *options,
                           struct HananTree *tree);

// Frees the wires and empties the tree, so a second call is harmless. `tree` may be NULL.
void hanan_tree_free(struct HananTree *tree);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* HANAN_H */
