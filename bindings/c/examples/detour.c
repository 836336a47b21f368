/* Finds the shortest tree around a block. */

#include <inttypes.h>
#include <stdio.h>

#include <hanan.h>

int main(void) {
    HananPoint pins[] = {{0, 0}, {10, 4}, {3, 9}}, corners[] = {{2, 1}, {6, 5}};
    HananObstacle block = {corners, 2, HANAN_BLOCKS_ALL};
    HananNet net = {.pins = pins, .pin_count = 3, .obstacles = &block, .obstacle_count = 1};
    HananTree tree;
    if (hanan_solve(&net, NULL, &tree) != HANAN_OK) {
        fprintf(stderr, "%s\n", hanan_last_error());
        return 1;
    }
    printf("length %" PRId64 " in %zu wires\n", tree.length, tree.wire_count);
    int is_optimal = tree.status == HANAN_OPTIMAL;
    hanan_tree_free(&tree);
    return !is_optimal;
}
