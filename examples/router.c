/* A router in the plain protocol: the minimum spanning tree, by Prim's algorithm.
 *
 *     cc -O2 -o router examples/router.c
 *     oracle verify design.def --router ./router --router-protocol plain
 *
 * It reads `n x1 y1 ... xn yn`, and answers with the number of nodes and then `x y parent` for each.
 */
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    long long x, y;
    int parent, is_joined;
} Node;

static long long distance(const Node *nodes, int a, int b) {
    return llabs(nodes[a].x - nodes[b].x) + llabs(nodes[a].y - nodes[b].y);
}

/* Sets each node's parent. Node 0 is the root, and its own parent. */
static void route(Node *nodes, int n) {
    for (int last = 0; last >= 0;) {
        int next = -1;
        nodes[last].is_joined = 1;
        for (int i = 0; i < n; i++) {
            if (nodes[i].is_joined) continue;
            if (distance(nodes, i, last) < distance(nodes, i, nodes[i].parent)) nodes[i].parent = last;
            if (next < 0 || distance(nodes, i, nodes[i].parent) < distance(nodes, next, nodes[next].parent)) next = i;
        }
        last = next;
    }
}

int main(void) {
    for (int n; scanf("%d", &n) == 1 && n > 0;) {
        Node *nodes = calloc(n, sizeof *nodes);
        if (!nodes) return 1;
        for (int i = 0; i < n; i++)
            if (scanf("%lld %lld", &nodes[i].x, &nodes[i].y) != 2) return 1;
        route(nodes, n);
        printf("%d", n);
        for (int i = 0; i < n; i++) printf(" %lld %lld %d", nodes[i].x, nodes[i].y, nodes[i].parent);
        printf("\n");
        fflush(stdout); /* or the answer would wait in a buffer */
        free(nodes);
    }
    return 0;
}
