// SPDX-License-Identifier: GPL-2.0-only
/*
 * A frame and a bar in SDL 2, until Ctrl-C. It needs libsdl2-dev, and Mesa, through
 * which SDL draws on a card. recipes.md shows how to start it on the panel.
 *
 *	cc -o game sdl.c $(pkg-config --cflags --libs sdl2)
 */
#include <err.h>

#include <SDL.h>

static void draw(SDL_Renderer *renderer)
{
	SDL_Rect bar = { .x = 14, .y = 27, .w = 60, .h = 10 };

	SDL_SetRenderDrawColor(renderer, 0, 0, 0, SDL_ALPHA_OPAQUE);
	SDL_RenderClear(renderer);
	SDL_SetRenderDrawColor(renderer, 255, 255, 255, SDL_ALPHA_OPAQUE);
	SDL_RenderDrawRect(renderer, NULL);
	SDL_RenderFillRect(renderer, &bar);
	SDL_RenderPresent(renderer);
}

int main(void)
{
	SDL_Renderer *renderer;
	SDL_Window *window;

	/* The panel has one size, which a window of this kind takes. */
	if (SDL_Init(SDL_INIT_VIDEO) ||
	    SDL_CreateWindowAndRenderer(0, 0, SDL_WINDOW_FULLSCREEN_DESKTOP, &window, &renderer))
		errx(1, "%s", SDL_GetError());
	SDL_ShowCursor(SDL_DISABLE);

	while (!SDL_QuitRequested()) {
		draw(renderer);
		SDL_Delay(100);
	}

	SDL_Quit();
	return 0;
}
