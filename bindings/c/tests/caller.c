/* Every call of hanan.h, from C. */

#include <math.h>
#include <string.h>

#include "expect.h"
#include "hanan.h"

static const HananPoint PINS[] = {{0, 0}, {10, 4}, {3, 9}};
static const HananNet TEE = {.pins = PINS, .pin_count = 3};

#define REFUSED(call, code, words) EXPECT((call) == (code) && strstr(hanan_last_error(), words))

static void solves_and_checks_among_obstacles(void) {
    HananPoint block[] = {{2, 1}, {6, 5}}, bar[] = {{7, 0}, {9, 3}};
    HananPoint hook[] = {{0, 6}, {2, 6}, {2, 7}, {1, 7}, {1, 8}, {0, 8}};
    HananObstacle obstacles[] = {
        {block, 2, HANAN_BLOCKS_ALL}, {bar, 2, HANAN_BLOCKS_VERTICAL}, {hook, 6, HANAN_BLOCKS_ALL}};
    int64_t limits[] = {HANAN_NO_LIMIT, 14, HANAN_NO_LIMIT};
    HananNet net = {.pins = PINS, .pin_count = 3, .max_path = limits, .obstacles = obstacles, .obstacle_count = 3};
    HananTree tree;
    HananReport report;
    EXPECT(hanan_solve(&net, NULL, &tree) == HANAN_OK);
    EXPECT(tree.status == HANAN_OPTIMAL && tree.length == 22 && tree.lower == 22);
    EXPECT(hanan_check_wires(&net, tree.wires, tree.wire_count, &report) == HANAN_OK);
    EXPECT(report.length == 22 && report.fault_count == 0 && report.warning_count == 0);
    hanan_report_free(&report);
    hanan_tree_free(&tree);
    hanan_tree_free(&tree);

    REFUSED(hanan_solve(&net, &(HananOptions){.method = "flute"}, &tree), HANAN_UNSUPPORTED, "obstacles");
    limits[1] = 13;
    EXPECT(hanan_solve(&net, NULL, &tree) == HANAN_OK);
    EXPECT(tree.status == HANAN_INFEASIBLE && tree.length == -1 && tree.wires == NULL);
}

static void finds_a_tree_off_the_grid(void) {
    HananPoint pins[] = {{3, 1}, {1, 12}, {6, 3}, {7, 7}, {6, 11}};
    int64_t limits[] = {HANAN_NO_LIMIT, 17, 7, 12, HANAN_NO_LIMIT};
    HananNet net = {.pins = pins, .pin_count = 5, .max_path = limits};
    for (int whole_plane = 0; whole_plane < 2; whole_plane++) {
        HananTree tree;
        EXPECT(hanan_solve(&net, &(HananOptions){.whole_plane = whole_plane}, &tree) == HANAN_OK);
        EXPECT(tree.status == HANAN_OPTIMAL && tree.length == (whole_plane ? 21 : 23));
        hanan_tree_free(&tree);
    }
}

static void reports_faults_and_warnings(void) {
    HananWire wires[] = {{{0, 0}, {11, 0}}, {{10, 0}, {10, 4}}};
    HananReport report;
    EXPECT(hanan_check_wires(&TEE, wires, 2, &report) == HANAN_OK);
    EXPECT(report.length == 15 && report.fault_count == 1 && report.warning_count == 1);
    EXPECT(!strcmp(report.faults[0].kind, "open") && strstr(report.faults[0].message, "pin 2"));
    EXPECT(report.faults[0].at.y == 9 && !strcmp(report.warnings[0].kind, "dangling"));
    hanan_report_free(&report);
    hanan_report_free(&report);

    HananEdge edges[] = {{0, 1}, {1, 2}, {2, 0}, {2, 3}};
    EXPECT(hanan_check_topology(&TEE, PINS, 3, edges, 3, &report) == HANAN_OK);
    EXPECT(report.fault_count == 1 && !strcmp(report.faults[0].kind, "cycle"));
    hanan_report_free(&report);
    REFUSED(hanan_check_topology(&TEE, PINS, 3, edges, 4, &report), HANAN_BAD_INPUT, "node 3");
    hanan_report_free(&report);
}

enum { NETS = 60, MOST_PINS = 15 };

static void batches_agree_with_single_nets(void) {
    static int64_t xs[NETS * MOST_PINS], ys[NETS * MOST_PINS], exact[NETS], serial[NETS], quick[NETS];
    static HananBranch branches[2 * NETS * MOST_PINS];
    size_t starts[NETS + 1] = {0}, branch_count = 0;
    unsigned long long seed = 1;
    for (int net = 0; net < NETS; net++) {
        starts[net + 1] = starts[net] + 1 + net % MOST_PINS;
        branch_count += hanan_branch_count(1 + net % MOST_PINS);
        for (size_t pin = starts[net]; pin < starts[net + 1]; pin++) {
            xs[pin] = below(&seed, 40) - 20, ys[pin] = below(&seed, 40);
        }
    }
    HananBatch batch = {xs, ys, starts, NETS};
    EXPECT(hanan_lengths(&batch, NULL, exact) == HANAN_OK);
    EXPECT(hanan_lengths(&batch, &(HananOptions){.method = "fst", .threads = 1}, serial) == HANAN_OK);
    EXPECT(!memcmp(exact, serial, sizeof exact));
    EXPECT(hanan_topologies(&batch, NULL, quick, branches, branch_count) == HANAN_OK);

    const HananBranch *tree = branches;
    for (int index = 0; index < NETS; index++) {
        HananPoint pins[MOST_PINS], nodes[2 * MOST_PINS];
        HananEdge edges[2 * MOST_PINS];
        HananNet net = {.pins = pins, .pin_count = starts[index + 1] - starts[index]};
        size_t count = hanan_branch_count(net.pin_count);
        for (size_t pin = 0; pin < net.pin_count; pin++) {
            pins[pin] = (HananPoint){xs[starts[index] + pin], ys[starts[index] + pin]};
        }
        for (size_t node = 0; node < count; node++, tree++) {
            nodes[node] = (HananPoint){tree->x, tree->y}, edges[node] = (HananEdge){node, tree->parent};
        }
        HananReport report;
        HananTree alone;
        EXPECT(hanan_check_topology(&net, nodes, count, edges, count, &report) == HANAN_OK);
        EXPECT(report.fault_count == 0 && report.length == quick[index] && quick[index] >= exact[index]);
        EXPECT(hanan_solve(&net, NULL, &alone) == HANAN_OK && alone.length == exact[index]);
        hanan_report_free(&report);
        hanan_tree_free(&alone);
    }

    REFUSED(hanan_topologies(&batch, NULL, quick, branches, 7), HANAN_BAD_INPUT, "room for 7");
    REFUSED(hanan_topologies(&batch, &(HananOptions){.method = "prim"}, quick, branches, branch_count),
            HANAN_UNSUPPORTED, "flute or refined");
    REFUSED(hanan_lengths(&batch, &(HananOptions){.method = "branch-and-bound", .time_limit = 1e-9}, exact),
            HANAN_UNDECIDED, "undecided");
    EXPECT(hanan_lengths(&(HananBatch){0}, NULL, NULL) == HANAN_OK);
    starts[3] = 0;
    REFUSED(hanan_lengths(&batch, NULL, exact), HANAN_BAD_INPUT, "must not fall");
}

static void refuses_bad_input(void) {
    HananTree tree;
    HananReport report;
    HananPoint far[] = {{INT64_MIN, INT64_MAX}};
    HananObstacle triangle = {PINS, 3, HANAN_BLOCKS_ALL}, odd = {PINS, 2, 7};
    int64_t limits[] = {0, -2, 0};
    struct {
        HananNet net;
        const char *words;
    } nets[] = {
        {{0}, "no pins"},
        {{.pin_count = 2}, "`pins` is NULL"},
        {{.pins = PINS, .pin_count = (size_t)-1}, "negative"},
        {{.pins = far, .pin_count = 1}, "past the limit"},
        {{.pins = PINS, .pin_count = 3, .source = 3}, "source is 3"},
        {{.pins = PINS, .pin_count = 3, .max_path = limits}, "HANAN_NO_LIMIT"},
        {{.pins = PINS, .pin_count = 3, .obstacles = &triangle, .obstacle_count = 1}, "obstacle 0"},
        {{.pins = PINS, .pin_count = 3, .obstacles = &odd, .obstacle_count = 1}, "HANAN_BLOCKS"},
    };
    for (size_t index = 0; index < sizeof nets / sizeof *nets; index++) {
        REFUSED(hanan_solve(&nets[index].net, NULL, &tree), HANAN_BAD_INPUT, nets[index].words);
        EXPECT(tree.status == HANAN_FAILED);
        hanan_tree_free(&tree);
    }
    REFUSED(hanan_solve(NULL, NULL, &tree), HANAN_BAD_INPUT, "`net` is NULL");
    REFUSED(hanan_solve(&TEE, NULL, NULL), HANAN_BAD_INPUT, "`tree` is NULL");
    REFUSED(hanan_solve(&TEE, &(HananOptions){.method = "best\xff"}, &tree), HANAN_BAD_INPUT, "the methods are");
    REFUSED(hanan_solve(&TEE, &(HananOptions){.time_limit = NAN}, &tree), HANAN_BAD_INPUT, "time_limit");
    REFUSED(hanan_solve(&TEE, &(HananOptions){.reserved = {[7] = 1}}, &tree), HANAN_BAD_INPUT, "options.reserved");
    REFUSED(hanan_solve(&(HananNet){.pins = PINS, .pin_count = 3, .reserved = {1}}, NULL, &tree), HANAN_BAD_INPUT, "net.reserved");
    REFUSED(hanan_check_wires(&TEE, &(HananWire){far[0], far[0]}, 1, &report), HANAN_BAD_INPUT, "past the limit");
    EXPECT(report.length == -1);
    hanan_tree_free(NULL);
    hanan_report_free(NULL);
}

int main(void) {
    EXPECT(strchr(hanan_version(), '.') && !*hanan_last_error());
    solves_and_checks_among_obstacles();
    finds_a_tree_off_the_grid();
    reports_faults_and_warnings();
    batches_agree_with_single_nets();
    refuses_bad_input();
    return 0;
}
