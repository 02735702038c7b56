#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only
"""A frame and a bar in pygame 2, until Ctrl-C.

It needs python3-pygame, and Mesa, through which SDL draws on a card.
recipes.md shows how to start it on the panel.
"""

import pygame

pygame.display.init()
pygame.mouse.set_visible(False)
# The panel has one size, which (0, 0) asks for.
screen = pygame.display.set_mode((0, 0), pygame.FULLSCREEN)
clock = pygame.time.Clock()

while not pygame.event.get(pygame.QUIT):
    screen.fill("black")
    pygame.draw.rect(screen, "white", screen.get_rect(), width=1)
    pygame.draw.rect(screen, "white", (14, 27, 60, 10))
    pygame.display.flip()
    clock.tick(10)
