; Turns the screen white until a key is pressed. Type WHITE at the DOS prompt.

video:  equ 0x3c00
key:    equ 0x0049              ; the ROM waits for a key
exit:   equ 0x402d              ; back to the DOS

        db 1, finish - start + 2 ; a /CMD load record
        dw start

        org 0x7000
start:  ld hl, video
        ld de, video + 1
        ld bc, 1023
        ld (hl), 0xbf           ; all six blocks of a cell
        ldir
        call key
        jp exit
finish:

        db 2, 2                 ; the entry point
        dw start
