; Rolls colours down the border until START is pressed. Load it with option L of the DOS menu.

RTCLOK  = $14                   ; counts frames
RUNAD   = $02E0
COLBK   = $D01A
CONSOL  = $D01F                 ; bit 0 is clear while START is down
WSYNC   = $D40A
VCOUNT  = $D40B

        .word $FFFF, start, finish - 1

        .org $0600
start:  lda VCOUNT
        clc
        adc RTCLOK
        sta WSYNC
        sta COLBK
        lda CONSOL
        lsr
        bcs start
        rts
finish:

        .word RUNAD, RUNAD + 1, start
