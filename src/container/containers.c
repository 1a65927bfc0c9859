/* The list of containers. */
#include "container/container.h"

#include "container/apple/apple.h"
#include "container/atari/atari.h"
#include "container/trs80/trs80.h"

const struct container *const containers[] = {
    /* Apple */
    &apple_do_container,
    &apple_po_container,
    &apple_d13_container,
    &apple_blocks_container,
    &apple_2mg_container,
    &apple_nib_container,
    &apple_woz_container,
    &apple_diskcopy_container,

    /* Atari */
    &atr_container,
    &atx_container,
    &dcm_container,
    &xfd_double_container,
    &xfd_single_container,

    /* TRS-80 */
    &jv1_container,
    &jv3_container,
    &dmk_container,

    /* Of either machine */
    &trs80_hfe_container,
    &atari_hfe_container,
    &trs80_imd_container,
    &atari_imd_container,

    NULL,
};
