/* TRS-80 disks in HFE and IMD, whose tracks need no translation. */
#include "container/ibm/images.h"
#include "container/trs80/trs80.h"

static int create_hfe(struct disk *from, struct buf *out, struct error *error)
{
    return trs80_create(from, hfe_build, out, error);
}

static int create_imd(struct disk *from, struct buf *out, struct error *error)
{
    return trs80_create(from, imd_build, out, error);
}

const struct container trs80_hfe_container = IBM_CONTAINER(hfe, "HFE", FAMILY_TRS80, create_hfe);
const struct container trs80_imd_container = IBM_CONTAINER(imd, "IMD", FAMILY_TRS80, create_imd);
