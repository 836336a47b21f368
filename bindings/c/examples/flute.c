/* A program as it would be written for FLUTE. */

#include <stdio.h>
#include <stdlib.h>

#include "flute.h"

int main(void) {
    DTYPE x[MAXD] = {0, 10, 3}, y[MAXD] = {0, 4, 9};
    readLUT();
    Tree tree = flute(3, x, y, ACCURACY);
    printf("length %d\n", tree.length);
    printtree(tree);
    free(tree.branch);
    return flute_wl(3, x, y, ACCURACY) != 19;
}
