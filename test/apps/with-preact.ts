export { Component, createElement, render as mount } from 'preact';
export { useLayoutEffect, useState } from 'preact/hooks';
