; Prints the alphabet. BRUN ALPHABET

COUT    = $FDED                 ; the Monitor prints A, and keeps it
CROUT   = $FD8E

        .org $0300
        lda #'A' | $80
next:   jsr COUT
        clc
        adc #1
        cmp #('Z' | $80) + 1
        bne next
        jmp CROUT
