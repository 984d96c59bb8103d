/** @jsxImportSource react */
import { DndContext, KeyboardSensor, PointerSensor, useSensor, useSensors } from '@dnd-kit/core';
import { arrayMove, SortableContext, sortableKeyboardCoordinates, useSortable } from '@dnd-kit/sortable';
import * as Menu from '@radix-ui/react-dropdown-menu';
import * as Select from '@radix-ui/react-select';
import { Editor } from '@tiptap/core';
import StarterKit from '@tiptap/starter-kit';
import { useEffect, useRef, useState } from 'react';
import { createRoot } from 'react-dom/client';

const LAYER = { background: 'white', border: '1px solid', padding: 4 };

function Actions({ onChoose }) {
  return (
    <Menu.Root>
      <Menu.Trigger>Actions</Menu.Trigger>
      <Menu.Portal>
        <Menu.Content style={LAYER}>
          <Menu.Item onSelect={() => onChoose('rename')}>Rename</Menu.Item>
          <Menu.Sub>
            <Menu.SubTrigger>Share</Menu.SubTrigger>
            <Menu.Portal>
              <Menu.SubContent style={LAYER}>
                <Menu.Item onSelect={() => onChoose('mail')}>By mail</Menu.Item>
              </Menu.SubContent>
            </Menu.Portal>
          </Menu.Sub>
        </Menu.Content>
      </Menu.Portal>
    </Menu.Root>
  );
}

function Size({ onChoose }) {
  return (
    <Select.Root defaultValue="Small" onValueChange={onChoose}>
      <Select.Trigger id="size">
        <Select.Value />
      </Select.Trigger>
      <Select.Portal>
        <Select.Content style={LAYER}>
          <Select.Viewport>
            {['Small', 'Large'].map((size) => (
              <Select.Item key={size} value={size}>
                <Select.ItemText>{size}</Select.ItemText>
              </Select.Item>
            ))}
          </Select.Viewport>
        </Select.Content>
      </Select.Portal>
    </Select.Root>
  );
}

function Card({ id }) {
  const { attributes, listeners, setNodeRef, transform, transition } = useSortable({ id });
  const style = {
    padding: 12,
    transition,
    transform: transform ? `translateY(${transform.y}px)` : undefined,
  };
  return (
    <li ref={setNodeRef} style={style} {...attributes} {...listeners}>
      {id}
    </li>
  );
}

function Cards({ order, onChange }) {
  const sensors = useSensors(
    useSensor(PointerSensor, { activationConstraint: { distance: 8 } }),
    useSensor(KeyboardSensor, { coordinateGetter: sortableKeyboardCoordinates }),
  );
  const onDragEnd = ({ active, over }) =>
    over && onChange(arrayMove(order, order.indexOf(active.id), order.indexOf(over.id)));
  return (
    <DndContext sensors={sensors} onDragEnd={onDragEnd}>
      <SortableContext items={order}>
        <ul>
          {order.map((id) => (
            <Card key={id} id={id} />
          ))}
        </ul>
      </SortableContext>
    </DndContext>
  );
}

function Note({ onChange }) {
  const [element, editor] = [useRef(null), useRef(null)];
  useEffect(() => {
    editor.current = new Editor({
      element: element.current,
      extensions: [StarterKit],
      content: '<p>Dear</p>',
      onUpdate: () => onChange(editor.current.getHTML()),
    });
  }, [onChange, editor, element]);
  return (
    <>
      <button type="button" onClick={() => editor.current.chain().focus().toggleItalic().run()}>
        Italic
      </button>
      <div ref={element} />
    </>
  );
}

function Widgets() {
  const [chosen, setChosen] = useState([]);
  const [order, setOrder] = useState(['Ash', 'Birch', 'Cedar']);
  const [note, setNote] = useState('');
  const choose = (what) => setChosen((before) => [...before, what]);
  return (
    <>
      <Actions onChoose={choose} />
      <Size onChoose={choose} />
      <Cards order={order} onChange={setOrder} />
      <Note onChange={setNote} />
      <output>{[...chosen, ...order, note].join(' ')}</output>
    </>
  );
}

createRoot(document.querySelector('main')).render(<Widgets />);
